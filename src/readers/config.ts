import { posix } from 'node:path';
import { invalid } from '../model/errors.js';
import { foldStatus, PHASES, type Phase } from '../model/phases.js';
import { checkSettingsIn, type CheckSettings } from './gates.js';
import { encodingProblem } from './text/code-pages.js';
import { decode } from './text/decode.js';
import { foldKey, listOf, Properties, type Complain } from './text/properties.js';
import { Unreadable } from './text/unreadable.js';
import { parseYaml, type Entry } from './text/yaml.js';
import { declaredType, type DeclaredType } from './types/declarations.js';

export const CONFIG_FILES = ['trk.yaml', 'trk.yml'];

const DEFAULT_PATHS = {
  strategy: ['docs/strategy'],
  constitution: ['CONSTITUTION.md', 'docs/constitution.md'],
  roadmap: ['docs/roadmap'],
  specs: ['docs/specs'],
  decisions: ['docs/decisions', 'docs/adr', 'doc/adr'],
  tickets: ['docs/tickets'],
  capabilities: ['docs/capabilities.yaml', 'docs/capabilities.yml'],
  use_cases: ['docs/use_cases'],
  benchmarks: ['benchmarks'],
  results: ['benchmarks/results'],
  keel: ['.keel'],
  openfasttrace: [''],
};

export type Place = keyof typeof DEFAULT_PATHS;

export interface Config {
  readonly project?: string;
  readonly paths: Readonly<Record<Place, readonly string[]>>;
  /** Globs that replace the usual extensions and test names. */
  readonly code?: readonly string[];
  readonly tests?: readonly string[];
  /** Patterns as in .gitignore. */
  readonly exclude: readonly string[];
  /** Paths or globs that are the project's own, though they look like fixtures or others' code. */
  readonly include?: readonly string[];
  /** The team's own statuses, folded. */
  readonly statuses: Readonly<Record<string, Phase>>;
  readonly types: readonly DeclaredType[];
  readonly check?: CheckSettings;
  /** That of the files which are not Unicode. Without it, each one's is detected. */
  readonly encoding?: string;
  /** OpenFastTrace's short tags, which mean nothing until a project says what they cover. */
  readonly short_tags?: readonly ShortTagRule[];
}

/** In the files of a folder or glob, `[[name:1]]` stands for `[<type>-><covers>~<prefix>name~1]`. */
export interface ShortTagRule {
  readonly files: string;
  readonly type: string;
  readonly covers: string;
  readonly prefix: string;
}

export const DEFAULT_CONFIG: Config = { paths: DEFAULT_PATHS, exclude: [], statuses: {}, types: [] };

const refuse: Complain = (line, problem) => {
  throw new Unreadable(problem, line);
};

/** A fault here stops the sync: reading on with another layout would drop items that are still there. */
export function parseConfig(path: string, bytes: Buffer): Config {
  try {
    const properties = new Properties(parseYaml(decode(bytes).text), refuse);
    const texts = (name: string): string[] | undefined =>
      properties.lineOf(name) === undefined ? undefined : properties.list(name).map(({ text }) => text);
    const config = {
      project: properties.text('project'),
      paths: { ...DEFAULT_PATHS, ...Object.fromEntries(properties.entries('paths').map(placeFrom)) },
      code: texts('code')?.map(repositoryPath),
      tests: texts('tests')?.map(repositoryPath),
      exclude: texts('exclude') ?? [],
      include: texts('include')?.map(repositoryPath),
      statuses: Object.fromEntries(properties.entries('statuses').map(statusFrom)),
      types: properties.entries('types').map((entry) => declaredType(entry, refuse)),
      check: checkSettingsIn(properties.take('check'), refuse),
      encoding: properties.text('encoding'),
      short_tags: properties.entries('short_tags').map(shortTagRuleFrom),
    };
    const problem = config.encoding && encodingProblem(config.encoding);
    if (problem) refuse(properties.lineOf('encoding') ?? 1, problem);
    for (const name of Object.keys(properties.rest())) {
      refuse(
        properties.lineOf(name) ?? 1,
        `"${name}" is not one of its keys: ${Object.keys(config).join(', ')}`,
      );
    }
    return config;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw invalid(`${path}:${error.line} cannot be used, so nothing was synced: ${error.message}.`);
  }
}

function placeFrom({ name, value, line }: Entry): [Place, string[]] {
  const places = Object.keys(DEFAULT_PATHS) as Place[];
  const place = places.find((each) => foldKey(each) === foldKey(name));
  if (!place) throw new Unreadable(`"${name}" is not one of the paths: ${places.join(', ')}`, line);
  const paths = listOf(name, value, refuse).map(({ text }) => repositoryPath(text));
  const outside = paths.find((path) => /^\.\.(\/|$)/.test(path));
  if (outside) throw new Unreadable(`${outside} lies outside the repository`, line);
  return [place, paths];
}

function shortTagRuleFrom({ name, value, line }: Entry): ShortTagRule {
  const [, type, covers, prefix = ''] =
    /^([a-z]+) *-> *([a-z]+)(?:~(\S*))?$/i.exec(value.type === 'text' ? value.text : '') ?? [];
  if (!type || !covers)
    throw new Unreadable(
      `the short tags of ${name} need two types, as in "impl -> dsn" or "impl -> dsn~prefix."`,
      line,
    );
  return { files: repositoryPath(name), type, covers, prefix };
}

function statusFrom({ name, value, line }: Entry): [string, Phase] {
  const phase = PHASES.find((each) => value.type === 'text' && each === value.text.toUpperCase());
  if (!phase)
    throw new Unreadable(`the status "${name}" must map to ${PHASES.join(', ').toLowerCase()}`, line);
  return [foldStatus(name), phase];
}

/** A path as the graph spells it: relative to the root, with forward slashes and none at either end. */
export function repositoryPath(written: string): string {
  return posix.normalize(written.replaceAll('\\', '/')).replace(/^\/|\/$|^\.\/?$/g, '');
}
