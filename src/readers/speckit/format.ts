import { liesIn } from '../../model/file-patterns.js';
import { groupBy } from '../../model/lists.js';
import { sourceFilesAt } from '../code/named-files.js';
import type { Format, Job, Listing } from '../format.js';
import { byRoot, passedOver, rooted } from '../roots.js';
import { type SourceFile } from '../source-file.js';
import { Unreadable } from '../text/unreadable.js';
import { citationReader, type FeatureFile } from './citations.js';
import { readConstitution } from './constitution.js';
import { readSpec } from './spec.js';
import { progressOf, tasksIn } from './task-list.js';
import { readTasks } from './tasks.js';

const FEATURE_FILE = /^(.*?\/)??(?:\.specify\/)?specs\/(.+)\/(spec|tasks?)\.md$/i;

/** The files of each feature, by the root that they lie in. A `task.md` stands in for a `tasks.md` that is not there. */
function featureFilesIn(listing: Listing): Map<string, FeatureFile[]> {
  const roots = new Set(byRoot(listing.paths, '.specify').map(([root]) => root));
  // Teams often leave .specify out of git. A numbered folder then gives a feature away, outside trk's own specs.
  const isFeature = ({ path, root, feature }: FeatureFile): boolean =>
    roots.has(root) ||
    (/(^|\/)\d{3,}[-_][^/]*$/.test(feature) &&
      !listing.config.paths.specs.some((place) => liesIn(path.toLowerCase(), place.toLowerCase())));
  const files = listing.paths.flatMap((path) => {
    const [, root = '', feature, name] = FEATURE_FILE.exec(path) ?? [];
    return feature === undefined ? [] : { path, root, feature, isSpec: name?.toLowerCase() === 'spec' };
  });
  const paths = new Set(files.map(({ path }) => path.toLowerCase()));
  const isStray = ({ path }: FeatureFile): boolean =>
    /\/task\.md$/i.test(path) && paths.has(`${path.slice(0, -3).toLowerCase()}s.md`);
  return groupBy(
    files.filter((file) => isFeature(file) && !isStray(file)),
    ({ root }) => root,
  );
}

export const specKit: Format = {
  name: 'Spec Kit',
  lookedFor: () => ['.specify', 'specs/*/spec.md'],
  jobs: (listing) => [
    ...[...featureFilesIn(listing)].flatMap(([root, members]) =>
      rooted(root, featureJobs(listing, root, members)),
    ),
    ...byRoot(listing.paths, '.specify').flatMap(([root, paths]) => {
      const constitutions = paths.filter((path) => /\.specify\/memory\/constitution\.md$/i.test(path));
      return [
        ...rooted(
          root,
          constitutions.map((path) => ({ path, read: readConstitution })),
        ),
        ...passedOver(paths),
      ];
    }),
  ],
  markers(listing) {
    const files = [...featureFilesIn(listing).values()].flat();
    return files.length > 0 ? citationReader(listing, files) : undefined;
  },
};

function featureJobs(listing: Listing, root: string, files: readonly FeatureFile[]): Job[] {
  const sources = sourceFilesAt(listing, root);
  const byFeature = groupBy(files, ({ feature }) => feature);
  return files.map(({ path, feature, isSpec }): Job => {
    const other = byFeature.get(feature)?.find((each) => each.isSpec !== isSpec)?.path;
    const consults = other ? [other] : [];
    return isSpec
      ? { path, consults, read: (file) => readSpec(file, feature, progressIn(file, other)) }
      : { path, consults, context: sources.digest, read: (file) => readTasks(file, feature, other, sources) };
  });
}

/** Tasks that cannot be read are reported at their own file, and are not known to be done. */
function progressIn(spec: SourceFile, tasks: string | undefined): ReturnType<typeof progressOf> {
  try {
    return tasks === undefined ? 'NONE' : progressOf(tasksIn(spec.consult(tasks).markdown()));
  } catch (error) {
    if (error instanceof Unreadable) return 'OPEN';
    throw error;
  }
}
