import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { stringify } from 'yaml';
import { invalid } from '../../../model/errors.js';
import type { FileWrite } from '../../../model/file-write.js';
import { compareText } from '../../../model/lists.js';
import { annotationIn } from '../../../readers/keel/annotation.js';
import { hashesIn } from '../../../readers/keel/evidence.js';
import { SourceFile } from '../../../readers/source-file.js';
import { within } from '../../../readers/text/spans.js';
import { Unreadable } from '../../../readers/text/unreadable.js';
import { MANUAL } from '../proofs.js';
import { DocumentEdit } from './document-edit.js';
import { boardAround, checkNative } from './moves.js';
import { type RepositoryFiles } from './repository.js';
import { frontMatter } from './scaffolds.js';

export interface ProofOutcome {
  /** The line of the criterion. */
  readonly line: number;
  readonly method: string;
  readonly passed: boolean;
  readonly problem?: string | null;
  readonly output: string;
}

export interface Bundle {
  readonly story: { readonly name: string; readonly path: string };
  readonly outcomes: readonly ProofOutcome[];
  /** Record the present hash of files that were not written now, even where they have changed or gone. */
  readonly rehash?: boolean;
  readonly now: number;
}

/** Where a story's manifest and EVIDENCE are. */
export function bundleFolderOf(
  { config }: Pick<RepositoryFiles, 'config'>,
  { name, path }: Bundle['story'],
): string {
  if (boardAround(config, path) !== undefined) return posix.dirname(path);
  checkNative(config, { kind: 'ticket', path });
  if (/[/\\]|^\.+$/.test(name)) throw invalid(`The id "${name}" cannot name a folder for evidence.`);
  return `${posix.dirname(path)}/proofs/${name}`;
}

/** The logs of some outcomes, the story with each log named in its annotation, and the manifest of it all. */
export async function evidenceWrites(
  files: RepositoryFiles,
  { story, outcomes, rehash, now }: Bundle,
): Promise<FileWrite[]> {
  const { config, contents } = files;
  const folder = bundleFolderOf(files, story);
  const paths = files.paths.filter((path) => path.startsWith(`${folder}/`));
  const prefix = `${folder}/EVIDENCE/`;
  const present = paths.filter(
    (path) =>
      path.startsWith(prefix) &&
      !path
        .slice(prefix.length)
        .split('/')
        .some((part) => part.startsWith('.')),
  );
  const manifest = paths.find((path) => /^manifest\.ya?ml$/.test(path.slice(folder.length + 1)));

  const hashes = new Map<string, string>();
  try {
    for (const path of present) hashes.set(path.slice(prefix.length), contents.sha256(path));
    // A hash that is on record stays, or running the proofs would hide a change to the rest of the evidence.
    if (manifest && !rehash)
      for (const [name, { text }] of hashesIn(new SourceFile(manifest, config, contents)))
        hashes.set(name, text);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw invalid(
      `The evidence in ${folder} cannot be read: ${error.message}. With --rehash the manifest is written anew.`,
    );
  }

  const edit = new DocumentEdit(files, story.path);
  const logs = outcomes.map(({ line, method, passed, problem, output }) => {
    const name = logFor(edit, line, new Set(hashes.keys()));
    const head = frontMatter({
      recorded_at: new Date(now).toISOString(),
      [method === MANUAL ? 'mode' : 'command']: method,
      result: passed ? 'passed' : 'failed',
      problem: problem ?? undefined,
    });
    const content = `${head}\n\n${output}`;
    hashes.set(name, createHash('sha256').update(content).digest('hex'));
    return { path: prefix + name, content };
  });
  const evidence = Object.fromEntries(
    [...hashes].sort(([a], [b]) => compareText(a, b)).map(([name, hash]) => [`EVIDENCE/${name}`, hash]),
  );
  const content = stringify(
    {
      id: story.name,
      git_sha: (await files.headCommit()) ?? 'unknown',
      evidence,
    },
    { lineWidth: 0 },
  );
  return [
    ...logs,
    { path: manifest ?? `${folder}/manifest.yaml`, content },
    ...(logs.length > 0 ? [edit.write()] : []),
  ];
}

/** The log that a criterion has to itself. If it names none, a free name is added to its annotation. */
function logFor(edit: DocumentEdit, line: number, recorded: ReadonlySet<string>): string {
  const { markdown } = edit;
  const annotated = markdown.listItems
    .map((item) => ({ item, ...annotationIn(markdown, { line: item.line, end: item.textEnd }) }))
    .filter(({ method }) => method !== undefined);
  const position = annotated.findIndex(({ item }) => item.line === line);
  const own = annotated[position];
  if (!own) throw invalid(`${edit.path}:${line} changed while its proofs ran. Run them again.`);
  const others = new Set(annotated.flatMap((each) => (each === own ? [] : each.proofs)));
  const named = own.proofs.find((name) => /^[\w][\w .-]*\.log$/.test(name) && !others.has(name));
  if (named !== undefined) return named;

  let name = `ac-${position + 1}.log`;
  for (let n = 2; others.has(name) || recorded.has(name); n++) name = `ac-${position + 1}-${n}.log`;
  const comment = within(markdown.comments, { line, end: own.item.textEnd }).find(({ text }) =>
    /^verify:/i.test(text),
  );
  const start = comment?.line ?? line;
  const text = markdown.lines.slice(start - 1, own.item.textEnd).join('\n');
  const changed = text.replace(/(<!--\s*verify:[^]*?)(\s*-->)/i, `$1, proof: ${name}$2`);
  edit.replace({ line: start, end: own.item.textEnd }, changed);
  return name;
}

interface ManualCriterion {
  readonly verify: string | null;
  readonly proofState: string | null;
  readonly source: { readonly line: number } | null;
}

/** The word of the person who accepts a story is the evidence of each manual criterion that has no other. */
export async function acceptanceWrites(
  files: RepositoryFiles,
  story: Bundle['story'],
  criteria: readonly ManualCriterion[],
  { actor, now }: { readonly actor: string; readonly now: number },
): Promise<FileWrite[]> {
  const outcomes = criteria.flatMap(({ verify, proofState, source }) =>
    source && verify && proofState === 'WAITING'
      ? { line: source.line, method: verify.toLowerCase(), passed: true, output: `Accepted by ${actor}.\n` }
      : [],
  );
  return outcomes.length > 0 ? evidenceWrites(files, { story, outcomes, now }) : [];
}
