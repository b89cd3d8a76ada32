import { groupBy } from '../../model/lists.js';
import { filesIn, MARKDOWN, stemOf, type Format, type Job } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { evidenceJobs } from './evidence.js';
import type { Siblings } from './facts.js';
import { checkSynthesis, readKnowledge } from './knowledge.js';
import { readCharter, readPrd, readSrs } from './plans.js';
import { readAdr, readBearing, readEpic, readMission, readVoyage } from './records.js';
import { readStory } from './story.js';

/** A file of the board, by the segments of its path below `.keel`. */
interface BoardFile {
  readonly path: string;
  readonly segments: readonly string[];
}

/** The files of one folder such as `stories/<id>`, by their path within it. */
interface Entity {
  readonly id: string;
  named(name: string): string | undefined;
  readonly files: readonly BoardFile[];
}

export const keel: Format = {
  name: 'a Keel board',
  lookedFor: ({ paths }) => paths.keel,
  jobs(listing) {
    const files = filesIn(listing, listing.config.paths.keel, /./)
      .map(({ path, inner }) => ({ path, segments: inner.split('/') }))
      .filter(({ segments }) => !segments.some((segment) => segment.startsWith('.')));
    const folders = groupBy(files, ({ segments }) =>
      segments.length > 1 ? segments[0]?.toLowerCase() : undefined,
    );
    const jobs = [...folders].flatMap(([folder, members]) =>
      folder === undefined ? [] : jobsIn(folder, members),
    );
    // The rest of a board is generated or prose. Claiming it keeps other formats from reading it.
    return [...jobs, ...files.map(({ path }) => ({ path, read: () => undefined }))];
  },
};

function jobsIn(folder: string, files: readonly BoardFile[]): Job[] {
  const entities = entitiesOf(files);
  switch (folder) {
    case 'missions':
      return entities.flatMap((mission) => [
        ...job(mission, 'README.md', readMission),
        ...job(mission, 'CHARTER.md', readCharter),
      ]);
    case 'epics':
      return entities.flatMap(epicJobs);
    case 'stories':
      return entities.flatMap(storyJobs);
    case 'bearings':
      return entities.flatMap((bearing) => {
        const siblings = siblingsOf(bearing, 'BRIEF.md', 'SURVEY.md', 'EVIDENCE.md', 'ASSESSMENT.md');
        return readmeJobs(bearing, siblings, (file, id) => readBearing(file, id, siblings));
      });
    case 'adrs':
      return [
        ...entities.flatMap((adr) => job(adr, 'README.md', readAdr)),
        ...looseDocuments(files, (file) => readAdr(file, stemOf(file.path).split('-')[0] ?? '')),
      ];
    case 'knowledge':
      return looseDocuments(files, readKnowledge);
    default:
      return files.slice(0, 1).map(({ path }) => ({ path, read: (file) => reportUnread(file, folder) }));
  }
}

function epicJobs(epic: Entity): Job[] {
  const voyages = entitiesOf(epic.files.filter(({ segments }) => segments[0]?.toLowerCase() === 'voyages'));
  const readmes = voyages.flatMap((voyage) => voyage.named('README.md') ?? []);
  const siblings = siblingsOf(epic, 'PRD.md', 'PRESS_RELEASE.md');
  return [
    ...job(epic, 'PRD.md', readPrd),
    ...readmeJobs(epic, siblings, (file, id) => readEpic(file, id, readmes, siblings), readmes),
    ...voyages.flatMap((voyage) => {
      const own = siblingsOf(voyage, 'SRS.md', 'SDD.md', 'PRESS_RELEASE.md');
      return [
        ...job(voyage, 'SRS.md', (file, id) => readSrs(file, id, epic.id)),
        ...job(voyage, 'KNOWLEDGE.md', checkSynthesis),
        ...readmeJobs(voyage, own, (file, id) => readVoyage(file, id, epic.id, own)),
      ];
    }),
  ];
}

function storyJobs(story: Entity): Job[] {
  const manifest = story.named('manifest.yaml') ?? story.named('manifest.yml');
  const evidence = story.files
    .filter(({ segments }) => segments.length > 1 && segments[0]?.toUpperCase() === 'EVIDENCE')
    .map(({ path, segments }) => ({ path, name: segments.slice(1).join('/') }));
  const [paths, names] = [evidence.map(({ path }) => path), evidence.map(({ name }) => name)];
  const siblings = siblingsOf(story, 'REFLECT.md');
  if (manifest) siblings.set('manifest.yaml', manifest);
  return [
    ...evidenceJobs(story.id, evidence, manifest),
    ...readmeJobs(story, siblings, (file, id) => readStory(file, id, names, siblings), paths),
  ];
}

function siblingsOf(entity: Entity, ...names: string[]): Map<string, string> {
  const found = names.map((name) => [name, entity.named(name)] as const);
  return new Map(found.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/**
 * The job of an entity's README, which consults its siblings. A sibling that has no job of its own yet is parsed
 * too, so that a fault in it is reported.
 */
function readmeJobs(
  entity: Entity,
  siblings: Siblings,
  read: (file: SourceFile, id: string) => void,
  consults: readonly string[] = [],
): Job[] {
  const paths = [...siblings.values()];
  const readme = job(entity, 'README.md', read, [...consults, ...paths]);
  const documents = paths.filter((path) => MARKDOWN.test(path));
  return [...readme, ...documents.map((path): Job => ({ path, read: (file) => void file.markdown() }))];
}

/** Groups `<folder>/<id>/…` by id. */
function entitiesOf(files: readonly BoardFile[]): Entity[] {
  const nested = files.filter(({ segments }) => segments.length > 2);
  return [...groupBy(nested, ({ segments }) => segments[1] as string)].map(([id, members]) => {
    const inner = members.map(({ path, segments }) => ({ path, segments: segments.slice(2) }));
    const named = (name: string): string | undefined =>
      inner.find(({ segments }) => segments.join('/').toLowerCase() === name.toLowerCase())?.path;
    return { id, named, files: inner };
  });
}

function job(
  entity: Entity,
  name: string,
  read: (file: SourceFile, id: string) => void,
  consults?: string[],
): Job[] {
  const path = entity.named(name);
  return path === undefined ? [] : [{ path, consults, read: (file) => read(file, entity.id) }];
}

function looseDocuments(files: readonly BoardFile[], read: Job['read']): Job[] {
  return files
    .filter(
      ({ path, segments }) => segments.length === 2 && /\.md$/i.test(path) && !/\/readme\.md$/i.test(path),
    )
    .map(({ path }) => ({ path, read }));
}

function reportUnread(file: SourceFile, folder: string): void {
  const message = `The board's folder "${folder}" is not one that trk reads.`;
  file.report(
    'UNREAD_PATH',
    1,
    message,
    'Nothing needs doing. Add it to `exclude` in trk.yaml to hide this.',
  );
}
