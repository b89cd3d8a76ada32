import { compareText, unique } from '../../../model/lists.js';

/** A way of proving a criterion. An annotation may give its id in place of a command. */
export interface Technique {
  readonly id: string;
  readonly priority: number;
  /** `all` fits every project. */
  readonly stacks: readonly string[];
  readonly keywords: readonly string[];
  readonly prerequisites: readonly string[];
  readonly command: string | null;
}

function builtIn(
  id: string,
  priority: number,
  stacks: string,
  keywords: string,
  prerequisites: string,
  command: string | null,
): Technique {
  return {
    id,
    priority,
    stacks: stacks.split(' '),
    keywords: keywords.split(' '),
    prerequisites: prerequisites.split(' '),
    command,
  };
}

export const BUILT_IN: readonly Technique[] = [
  builtIn('llm-judge', 85, 'all', 'manual semantic acceptance', 'llm-judge', null),
  builtIn('rust-unit-tests', 80, 'rust cli', 'cargo rust tests', 'cargo', 'cargo test'),
  builtIn('node-unit-tests', 80, 'node', 'node jest vitest mocha', 'node', 'npm test'),
  builtIn('python-unit-tests', 80, 'python', 'python pytest', 'python', 'python3 -m pytest'),
  builtIn('vhs', 78, 'rust cli', 'cli recording terminal demo', 'vhs ffmpeg', 'vhs'),
  builtIn(
    'browser-playwright-e2e',
    72,
    'browser',
    'playwright browser ui e2e',
    'node playwright',
    'npx --no-install playwright test',
  ),
  builtIn('rust-coverage', 66, 'rust', 'coverage llvm-cov regression', 'cargo-llvm-cov', 'cargo llvm-cov'),
  builtIn('node-coverage', 66, 'node', 'c8 nyc', 'c8', 'npx --no-install c8 npm test'),
  builtIn('python-coverage', 66, 'python', 'pytest-cov', 'pytest-cov', 'python3 -m pytest --cov'),
];

/** A repository as detection sees it. */
export interface Files {
  has(path: string): boolean;
  text(path: string): string;
}

export interface Signal {
  readonly found: string;
  readonly stack: string;
  /** In hundredths. Those of one stack add up, to 100 at most. */
  readonly weight: number;
  readonly hints: readonly string[];
}

export function signalsIn(files: Files): Signal[] {
  const signals: Signal[] = [];
  const note = (
    found: string | undefined | false,
    stack: string,
    weight: number,
    ...hints: string[]
  ): void => {
    if (found) signals.push({ found, stack, weight, hints });
  };
  const first = (...paths: string[]): string | undefined => paths.find((path) => files.has(path));
  const mention = (word: string, ...paths: string[]): string | undefined =>
    paths
      .filter((path) => new RegExp(`\\b${word}\\b`, 'i').test(files.text(path)))
      .map((path) => `${word} in ${path}`)[0];

  if (files.has('Cargo.toml')) {
    const weights = {
      'Cargo.toml': 55,
      src: 20,
      'src/lib.rs': 10,
      'src/main.rs': 15,
      'src/bin': 15,
      tests: 10,
    };
    for (const [path, weight] of Object.entries(weights)) note(first(path), 'rust', weight, 'cargo', 'rust');
  }
  for (const [path, weight] of Object.entries({
    'src/main.rs': 35,
    'src/bin': 35,
    'src/cli': 25,
    justfile: 10,
  }))
    note(first(path), 'cli', weight, 'cli');
  note(
    ['clap', 'structopt', 'argh'].map((word) => mention(word, 'Cargo.toml')).find(Boolean),
    'cli',
    20,
    'cli',
  );
  note(mention('vhs', 'flake.nix'), 'cli', 5, 'vhs', 'recording');
  note(mention('ffmpeg', 'flake.nix'), 'cli', 5, 'ffmpeg', 'video');

  note(first('package.json'), 'node', 55, 'node');
  note(first('package.json'), 'browser', 35, 'node');
  for (const tool of ['jest', 'vitest', 'mocha', 'c8', 'nyc'])
    note(mention(tool, 'package.json'), 'node', 15, tool);
  const playwright =
    first(...['ts', 'js', 'mjs', 'cjs'].map((extension) => `playwright.config.${extension}`)) ??
    mention('playwright', 'package.json');
  note(playwright, 'browser', 55, 'playwright', 'browser', 'e2e');

  const python = [
    'pyproject.toml',
    'setup.py',
    'setup.cfg',
    'requirements.txt',
    'requirements-dev.txt',
    'tox.ini',
  ];
  note(first(...python), 'python', 55, 'python');
  note(
    first('pytest.ini', 'conftest.py', 'tests/conftest.py') ?? mention('pytest', ...python),
    'python',
    30,
    'pytest',
  );
  note(mention('pytest-cov', ...python), 'python', 10, 'pytest-cov');
  return signals;
}

export interface Bank {
  readonly techniques: readonly Technique[];
  /** Counted as detected, whatever the signals. */
  readonly enabled: readonly string[];
  readonly disabled: readonly string[];
}

export interface Assessed extends Technique {
  readonly detected: boolean;
  readonly disabled: boolean;
  readonly active: boolean;
  readonly recommended: boolean;
  readonly score: number;
}

/** Best first. `methods` are those that the project's criteria already use. */
export function assess(bank: Bank, signals: readonly Signal[], methods: readonly string[]): Assessed[] {
  const hints = new Set(signals.flatMap((signal) => signal.hints));
  const used = new Set(
    unique(methods).flatMap((method) => [
      method.split(/\s/)[0],
      ...(/\bplaywright\b/.test(method) ? ['browser-playwright-e2e'] : []),
    ]),
  );
  const confidenceIn = (stack: string): number =>
    Math.min(
      signals.reduce((sum, signal) => sum + (signal.stack === stack ? signal.weight : 0), 0),
      100,
    );
  return bank.techniques
    .map((technique) => {
      const { id, priority, stacks, keywords, prerequisites } = technique;
      const hits = (words: readonly string[]): number => words.filter((word) => hints.has(word)).length;
      const fit = Math.max(0, ...stacks.map(confidenceIn)) + 7 * hits(keywords) + 5 * hits(prerequisites);
      const [detected, disabled] = [
        fit > 0 || stacks.includes('all') || used.has(id) || bank.enabled.includes(id),
        bank.disabled.includes(id),
      ];
      return { ...technique, detected, disabled, active: detected && !disabled, score: priority + fit };
    })
    .sort((a, b) => b.score - a.score || compareText(a.id, b.id))
    .map((technique, rank) => ({ ...technique, recommended: technique.active && rank < 3 }));
}
