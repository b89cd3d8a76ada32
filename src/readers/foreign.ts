// Which files are not the project's own. Real code has folders called `vendor` and `fixtures` too, so the name of
// a folder is seldom enough: where it lies and what it holds count as well.
import { posix } from 'node:path';
import { foldersAbove, liesIn, matcherOfAny } from '../model/file-patterns.js';
import { entryOf, groupBy } from '../model/lists.js';
import { sourceKinds } from './code/source-kinds.js';
import type { Listing } from './format.js';

export interface Foreign {
  readonly folder: string;
  readonly reason: 'test data' | 'a virtual environment' | "others' code";
}

interface Verdict extends Foreign {
  /** The files in the folder that are the project's all the same. */
  readonly except?: (path: string) => boolean;
}

const INSTALLED = String.raw`\.venv|\.tox|\.nox|site-packages|__pypackages__`;
const ALWAYS_VENDORED = String.raw`_vendor|vendored|bower_components|jspm_packages|\.yarn`;
const VENDORED = String.raw`vendor|(third|3rd)[-_]?party|Pods`;
const ALWAYS_DATA = String.raw`_+fixtures_*|test[-_]?(data|fixtures)`;
/** What makes a folder a project. Deep among tests, that project is a sample. */
const PLANS = String.raw`\.kiro|\.specify|\.keel|\.taskmaster|\.backlog|openspec|_bmad-output`;
const SUSPECT = new RegExp(
  `(^|/)(${[INSTALLED, ALWAYS_VENDORED, VENDORED, ALWAYS_DATA, PLANS, 'fixtures|resources'].join('|')})/`,
  'i',
);
const named = (names: string): RegExp => new RegExp(`^(${names})$`, 'i');
const NAMES = {
  installed: named(INSTALLED),
  alwaysVendored: named(ALWAYS_VENDORED),
  vendored: named(VENDORED),
  alwaysData: named(ALWAYS_DATA),
  plans: named(PLANS),
};

const TESTS = /(^|\/)(tests?|__tests__|spec|e2e|cypress|testing|[^/]+[._-]tests?)\//i;
const IN_PLANS = /(^|\/)(specs|changes|backlog|\.keel)\//i;
const MANIFESTS =
  `package.json go.mod composer.json Gemfile Podfile Cargo.toml pyproject.toml setup.py pom.xml`.split(' ');
const SIGN_OF_OTHERS = /\/((licen[cs]e|copying)(\.\w+)?|modules\.txt|autoload\.php|[^/]+\.min\.(js|css))$/i;

export function foreignFiles({ paths, config }: Listing): Map<string, Foreign> {
  const environments = new Set(
    paths.flatMap((path) => /^(.+)\/(?:pyvenv\.cfg|conda-meta\/history)$/.exec(path)?.[1] ?? []),
  );
  const suspects = paths.filter(
    (path) =>
      SUSPECT.test(path) ||
      (environments.size > 0 && foldersAbove(path).some((folder) => environments.has(folder))),
  );
  if (suspects.length === 0) return new Map();

  const present = new Set(paths);
  const kindAt = sourceKinds(config);
  const isSource = (path: string): boolean => kindAt(path) !== undefined;
  const places = Object.values(config.paths).flat().filter(Boolean);
  const withSigns = new Set(suspects.filter((path) => SIGN_OF_OTHERS.test(path)).flatMap(foldersAbove));
  const holds = (folder: string, names: readonly string[]): boolean =>
    names.some((name) => present.has(posix.join(folder, name)));
  // The tests of a product that has fixtures of its own, as in football or lighting, mirror its folders.
  const hasFixturesModule = suspects.some(
    (path) => /(^|\/)(src|app|lib)\/(.+\/)?fixtures\//i.test(path) && kindAt(path) === 'code',
  );

  function judge(folder: string): Verdict | undefined {
    const [name, above] = [posix.basename(folder), folder.slice(0, folder.lastIndexOf('/') + 1)];
    if (environments.has(folder) || NAMES.installed.test(name))
      return { folder, reason: 'a virtual environment' };
    const isAmongTests = TESTS.test(above);
    if (!isAmongTests && (IN_PLANS.test(above) || places.some((place) => liesIn(folder, place))))
      return undefined;
    const isBesidePackage = above === '' || holds(above, MANIFESTS);
    const isPackage = holds(folder, ['__init__.py', ...MANIFESTS]);

    if (NAMES.alwaysVendored.test(name)) return { folder, reason: "others' code" };
    if (NAMES.vendored.test(name)) {
      const isVendored = /^pods$/i.test(name)
        ? holds(folder, ['Manifest.lock'])
        : !isPackage && (isBesidePackage || withSigns.has(folder));
      return isVendored ? { folder, reason: "others' code" } : undefined;
    }
    const data = { folder, reason: 'test data' } as const;
    if (NAMES.alwaysData.test(name)) return data;
    if (/^fixtures$/i.test(name)) {
      const isAllData = isAmongTests ? !hasFixturesModule : isBesidePackage && !isPackage;
      return isAllData ? data : { ...data, except: isSource };
    }
    // Cucumber's features are the tests themselves.
    if (/(^|\/)src\/\w*test\/resources$/i.test(folder))
      return { ...data, except: (path) => /\.(feature|robot)$/i.test(path) };
    const isSample = NAMES.plans.test(name) && TESTS.test(above.replace(/[^/]+\/$/, ''));
    return isSample ? { ...data, except: isSource } : undefined;
  }

  const verdicts = new Map<string, Verdict[]>();
  const verdictsOn = (folder: string): Verdict[] =>
    entryOf(verdicts, folder, () => [judge(folder) ?? []].flat());
  const isIncluded = matcherOfAny(config.include ?? []);
  const foreign = new Map<string, Foreign>();
  for (const [folder, members] of groupBy(suspects, (path) => posix.dirname(path))) {
    const around = foldersAbove(`${folder}/`).slice(1).flatMap(verdictsOn);
    for (const path of members) {
      const verdict = around.find(
        ({ folder: outer, except }) =>
          !except?.(path) && !places.some((place) => liesIn(place, outer) && liesIn(path, place)),
      );
      if (verdict && !isIncluded(path)) foreign.set(path, verdict);
    }
  }
  return foreign;
}

/** Whether a path lies two or more folders down among tests, where a tool's own documents are samples. */
export function isDeepAmongTests(path: string, { config }: Listing): boolean {
  return TESTS.test(path.replace(/[^/]+\/[^/]*$/, '')) && !matcherOfAny(config.include ?? [])(path);
}
