import { liesIn } from '../../model/file-patterns.js';
import { groupBy } from '../../model/lists.js';
import { sourceFilesAt } from '../code/named-files.js';
import type { Format, Job, Listing } from '../format.js';
import { byRoot, passedOver, rooted } from '../roots.js';
import { readConstitution } from './constitution.js';
import { readSpec } from './spec.js';
import { readTasks } from './tasks.js';

const FEATURE_FILE = /^(.*?\/)??(?:\.specify\/)?specs\/(.+)\/(spec|tasks)\.md$/i;

interface FeatureFile {
  readonly path: string;
  readonly root: string;
  readonly feature: string;
  readonly isSpec: boolean;
}

export const specKit: Format = {
  name: 'Spec Kit',
  lookedFor: () => ['.specify', 'specs/*/spec.md'],
  jobs(listing) {
    const settings = new Map(byRoot(listing.paths, '.specify'));
    // Teams often leave .specify out of git. A numbered folder then gives a feature away, outside trk's own specs.
    const isFeature = ({ path, root, feature }: FeatureFile): boolean =>
      settings.has(root) ||
      (/(^|\/)\d{3,}[-_][^/]*$/.test(feature) &&
        !listing.config.paths.specs.some((place) => liesIn(path.toLowerCase(), place.toLowerCase())));
    const files = listing.paths.flatMap((path) => {
      const [, root = '', feature, name] = FEATURE_FILE.exec(path) ?? [];
      return feature === undefined ? [] : { path, root, feature, isSpec: name?.toLowerCase() === 'spec' };
    });
    return [
      ...[...groupBy(files.filter(isFeature), ({ root }) => root)].flatMap(([root, members]) =>
        rooted(root, featureJobs(listing, root, members)),
      ),
      ...[...settings].flatMap(([root, paths]) => {
        const constitutions = paths.filter((path) => /\.specify\/memory\/constitution\.md$/i.test(path));
        return [
          ...rooted(
            root,
            constitutions.map((path) => ({ path, read: readConstitution })),
          ),
          ...passedOver(paths),
        ];
      }),
    ];
  },
};

function featureJobs(listing: Listing, root: string, files: readonly FeatureFile[]): Job[] {
  const sources = sourceFilesAt(listing, root);
  const specs = new Map(files.filter(({ isSpec }) => isSpec).map(({ feature, path }) => [feature, path]));
  return files.map(({ path, feature, isSpec }): Job => {
    if (isSpec) return { path, read: (file) => readSpec(file, feature) };
    const spec = specs.get(feature);
    return {
      path,
      consults: spec ? [spec] : [],
      context: sources.digest,
      read: (file) => readTasks(file, feature, spec, sources),
    };
  });
}
