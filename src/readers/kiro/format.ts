import { groupBy } from '../../model/lists.js';
import { sourceFilesAt } from '../code/named-files.js';
import type { Format, Job, Listing } from '../format.js';
import { byRoot, rooted } from '../roots.js';
import { fromText } from '../settings.js';
import type { SourceFile } from '../source-file.js';
import { parseMarkdown, type Markdown } from '../text/markdown.js';
import { consulting } from '../text/unreadable.js';
import { citedIds } from './citations.js';
import { citationMarkers } from './markers.js';
import { citableIds, readRequirements } from './requirements.js';
import { progressOf, readTasks, tasksIn } from './tasks.js';

const SPEC_FILE = /^\.kiro\/specs\/(.+)\/(requirements|bugfix|tasks|design)\.md$/i;

interface Spec {
  readonly name: string;
  readonly requirements: string | undefined;
  readonly tasks: string | undefined;
  /** The file that stands for a spec which has no requirements. */
  readonly standIn: string | undefined;
}

/** Kiro, and cc-sdd, which writes to the same folder. */
export const kiro: Format = {
  name: 'Kiro',
  lookedFor: () => ['.kiro/specs'],
  jobs: (listing) =>
    specsIn(listing).flatMap(([root, specs]) =>
      rooted(
        root,
        specs.flatMap((spec) => jobsOf(listing, root, spec)),
      ),
    ),
  markers(listing) {
    const idsOf = ({ name, requirements }: Spec): [string, string[]] => [
      name,
      (requirements && fromText(listing, requirements, (text) => citableIds(parseMarkdown(text)))) || [],
    ];
    const roots = specsIn(listing).map(([root, specs]) => [root, new Map(specs.map(idsOf))] as const);
    return roots.length > 0 ? citationMarkers(new Map(roots)) : undefined;
  },
};

function specsIn({ paths }: Listing): [string, Spec[]][] {
  return byRoot(paths, '.kiro').flatMap(([root, members]): [string, Spec[]][] => {
    const files = members.flatMap((path) => {
      const [, name, role = ''] = SPEC_FILE.exec(path.slice(root.length)) ?? [];
      return name === undefined ? [] : { path, name, role: role.toLowerCase() };
    });
    const specs = [...groupBy(files, ({ name }) => name)].map(([name, own]) => {
      const [usual, tasks, bugfix, design] = ['requirements', 'tasks', 'bugfix', 'design'].map(
        (role) => own.find((each) => each.role === role)?.path,
      );
      const requirements = usual ?? bugfix;
      return { name, requirements, tasks, standIn: requirements ? undefined : (design ?? tasks) };
    });
    return specs.length > 0 ? [[root, specs]] : [];
  });
}

function jobsOf(listing: Listing, root: string, { name, requirements, tasks, standIn }: Spec): Job[] {
  const sources = sourceFilesAt(listing, root);
  const other = (file: SourceFile, path: string): Markdown =>
    consulting(path, () => file.consult(path).markdown());
  const stateSpec = (file: SourceFile): void => void file.item({ key: `spec:${name}`, title: name, line: 1 });
  const jobs: Job[] = [];
  if (requirements) {
    jobs.push({
      path: requirements,
      consults: tasks ? [tasks] : [],
      read: (file) => readRequirements(file, name, progressOf(tasks ? tasksIn(other(file, tasks)) : [])),
    });
  }
  if (tasks) {
    jobs.push({
      path: tasks,
      consults: requirements ? [requirements] : [],
      context: sources.digest + standIn,
      read(file) {
        if (standIn === tasks) stateSpec(file);
        const citable = requirements ? citableIds(other(file, requirements)) : [];
        // A citation is broken only if there are requirements to cite. A bug fix's tasks also cite its defects, as 1.x.
        const isMeant = (id: string): boolean =>
          citable.includes(id) ||
          (citable.length > 0 && !(/bugfix\.md$/i.test(requirements ?? '') && /^1\b/.test(id)));
        readTasks(file, name, (ranges) => citedIds(ranges, citable).filter(isMeant), sources);
      },
    });
  }
  if (standIn && standIn !== tasks) jobs.push({ path: standIn, read: stateSpec });
  return jobs;
}
