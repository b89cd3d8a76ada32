import { Argument, type Command } from 'commander';
import { basename, extname, resolve } from 'node:path';
import { remark } from '../../../client/progress.js';
import { type Session } from '../../../client/session.js';
import { FILE_TYPES, type ExportFormat } from '../../../features/exports/file.js';
import { invalid } from '../../../model/errors.js';
import { commaList, globalsOf, oneOf, wholeNumber } from '../../arguments.js';
import { printJson } from '../../outcome.js';
import { saveOutput } from '../../output.js';
import { reportCommand, withSession } from '../../run.js';
import { COVERAGE, FINDINGS, ITEMS, MATRIX, READINESS, REPORT, TRACE } from './export-queries.js';

interface Options {
  readonly format?: ExportFormat;
  readonly output?: string;
  readonly rows?: string;
  readonly columns?: string[];
  readonly grid?: boolean;
  readonly summary?: boolean;
  readonly up?: boolean;
  readonly down?: boolean;
  readonly depth?: number;
  readonly kind?: string[];
  readonly check?: string[];
}

type File = Record<'fileName' | 'mediaType' | 'encoding' | 'content', string> & {
  readonly warnings?: readonly string[];
};

interface Subject<Format extends ExportFormat = ExportFormat> {
  /** The first is the default. */
  readonly formats: readonly [Format, ...Format[]];
  readonly options: readonly (keyof Options)[];
  readonly key?: 'required' | 'optional';
  fetch(
    session: Session,
    format: Format,
    options: Options,
    key: string | undefined,
  ): Promise<{ exports: { file: File } }>;
}

const subject = <const Format extends ExportFormat>(definition: Subject<Format>): Subject => definition;
const TABLES = ['CSV', 'XLSX', 'MARKDOWN', 'JSON'] as const;

/** A format given alone means the first of these that has it. */
const SUBJECTS: Record<string, Subject> = {
  matrix: subject({
    formats: TABLES,
    options: ['rows', 'columns', 'grid', 'depth'],
    fetch: ({ query }, format, { rows, columns, grid, depth }) =>
      query(MATRIX, { format, ...given({ rows, columns, grid, depth }) }),
  }),
  coverage: subject({
    formats: TABLES,
    options: ['summary'],
    fetch: ({ query }, format, { summary = false }) => query(COVERAGE, { format, summary }),
  }),
  readiness: subject({
    formats: TABLES,
    options: ['summary'],
    key: 'optional',
    fetch: ({ query }, format, { summary = false }, key) => query(READINESS, { format, summary, key }),
  }),
  trace: subject({
    formats: ['DOT', 'MERMAID'],
    options: ['up', 'down', 'depth', 'kind'],
    key: 'required',
    fetch: ({ query }, format, { up, down, depth, kind }, key = '') =>
      query(TRACE, { format, key, depth, kinds: kind, direction: up === down ? null : up ? 'UP' : 'DOWN' }),
  }),
  findings: subject({
    formats: ['SARIF', 'JUNIT', ...TABLES],
    options: ['check'],
    async fetch({ query, workspace }, format, { check }) {
      const { prefixInCheckout } = await import('../../../workspace/git.js');
      const checks = check?.map((name) => name.toUpperCase().replaceAll('-', '_'));
      return query(FINDINGS, { format, checks, pathPrefix: workspace && prefixInCheckout(workspace.root) });
    },
  }),
  items: subject({
    formats: ['REQIF', 'REQIFZ'],
    options: ['kind'],
    fetch: ({ query }, format, { kind }) => query(ITEMS, { format, kinds: kind }),
  }),
  report: subject({ formats: ['HTML'], options: [], fetch: ({ query }) => query(REPORT, {}) }),
};

/** In this process a variable that is undefined counts as null, which would override the API's default. */
function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

const FORMATS = Object.keys(FILE_TYPES) as ExportFormat[];
const names = (formats: readonly string[]): string => formats.join(', ').toLowerCase();

/** By its name or its extension. */
function formatCalled(text: string): ExportFormat | undefined {
  return FORMATS.find((format) =>
    [format.toLowerCase(), FILE_TYPES[format].extension].includes(text.toLowerCase()),
  );
}

export function exportCommand(program: Command): void {
  const formatsHelp = Object.entries(SUBJECTS).map(
    ([name, { formats }]) => `  ${name.padEnd(11)}${names(formats)}`,
  );
  reportCommand(
    program,
    'export',
    'write the matrix, coverage, readiness, a trace, findings, items or a report as a file',
  )
    .addArgument(
      new Argument('[what]', 'what to export (default: as the format implies)').choices(
        Object.keys(SUBJECTS),
      ),
    )
    .argument('[key]', 'the item to trace, or the one use case')
    .option(
      '-f, --format <format>',
      "the format (default: by the output's extension)",
      (text) => formatCalled(text) ?? oneOf(FORMATS)(text),
    )
    .option('-o, --output <file>', 'write to this file, not to standard output')
    .option('--rows <kind>', 'matrix: the kind of the rows (default: requirement)')
    .option('--columns <kinds>', 'matrix: the kinds to list (default: ticket,code,test,evidence)', commaList)
    .option('--grid', 'matrix: a column for each item, not for each kind')
    .option('--depth <links>', 'matrix, trace: follow at most this many links', wholeNumber(1))
    .option('--summary', 'coverage, readiness: only the figures of each spec or use case')
    .option('--up', 'trace: only upstream')
    .option('--down', 'trace: only downstream')
    .option('--kind <kinds>', 'trace, items: only items of these kinds', commaList)
    .option('--check <names>', 'findings: only these checks', commaList)
    .addHelpText('after', `\nFormats, with the default first:\n${formatsHelp.join('\n')}`)
    .action(runExport);
}

async function runExport(
  what: string | undefined,
  key: string | undefined,
  options: Options,
  command: Command,
): Promise<void> {
  const { json, dir = '.' } = globalsOf(command);
  const output = options.output === '-' ? undefined : options.output;
  const [chosen, format] = choose(what, key, options);
  if ((format === 'XLSX' || format === 'REQIFZ') && output === undefined && !json && process.stdout.isTTY) {
    throw invalid(
      `${format === 'XLSX' ? 'A workbook' : 'An archive'} cannot be shown in a terminal. Name a file with -o.`,
    );
  }
  const { file, ...state } = await withSession(command, async (session) => ({
    project: session.project,
    revision: session.revision,
    ...(await chosen.fetch(session, format, options, key)).exports,
  }));
  for (const warning of file.warnings ?? []) remark(`Warning: ${warning}`);
  const bytes = Buffer.from(file.content, file.encoding === 'BASE64' ? 'base64' : 'utf8');
  if (output === undefined) return json ? printJson({ ...state, ...file }) : void process.stdout.write(bytes);

  const named = /[/\\]$/.test(output) ? output + basename(file.fileName) : output;
  const path = await saveOutput(resolve(dir, named), file.fileName, bytes);
  if (json) printJson({ ...state, path, mediaType: file.mediaType, bytes: bytes.length });
  else remark(`Wrote ${path}, from revision ${state.revision} of ${state.project}.`);
}

/** Refuses what does not fit together, since an option that is ignored gives a file that misleads. */
function choose(
  what: string | undefined,
  key: string | undefined,
  options: Options,
): [Subject, ExportFormat] {
  const extension = extname(options.output ?? '').slice(1);
  const wanted = options.format ?? formatCalled(extension);
  const name =
    what ?? Object.keys(SUBJECTS).find((each) => wanted && SUBJECTS[each]?.formats.includes(wanted));
  const chosen = SUBJECTS[name ?? ''];
  if (!chosen) throw invalid(`Say what to export (${Object.keys(SUBJECTS).join(', ')}), or give a --format.`);
  if (!wanted && extension !== '')
    throw invalid(`".${extension}" is no format's extension. Give --format: ${names(chosen.formats)}.`);
  const format = wanted ?? chosen.formats[0];
  if (!chosen.formats.includes(format)) {
    throw invalid(`The formats for ${name} are ${names(chosen.formats)}, not ${format.toLowerCase()}.`);
  }
  if (key === undefined && chosen.key === 'required')
    throw invalid(`Name an item, as in "trk export ${name} T-014".`);
  if (key !== undefined && !chosen.key)
    throw invalid(`"trk export ${name}" takes no key, but was given "${key}".`);
  const stray = Object.values(SUBJECTS)
    .flatMap((each) => each.options)
    .find((option) => options[option] !== undefined && !chosen.options.includes(option));
  if (stray) throw invalid(`--${stray} does not apply to "trk export ${name}".`);
  return [chosen, format];
}
