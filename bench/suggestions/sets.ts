// Repositories whose links are known, copied with those links taken out.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Rig } from '../rig/rig.js';

export interface Answer {
  readonly key: string;
  readonly role: string;
  readonly path: string;
}

export interface KnownSet {
  readonly folder: string;
  readonly answers: readonly Answer[];
}

export function knownSet(rig: Rig, original: string): Promise<KnownSet> | KnownSet {
  const isAcademic = existsSync(join(original, 'req')) && existsSync(join(original, 'code'));
  return isAcademic ? academicSet(rig, original) : markedSet(rig, original);
}

/** The layout of eTour, iTrust and SMOS: `req/`, `code/`, and lines of `requirement: file`. */
function academicSet(rig: Rig, original: string): KnownSet {
  const textOf = (...path: string[]): string => readFileSync(join(original, ...path), 'utf8');
  const paths = readdirSync(join(original, 'code'), { recursive: true, encoding: 'utf8' }).filter((path) =>
    /\.\w+$/.test(path),
  );
  const byName = new Map(paths.map((path) => [basename(path), `code/${path}`]));
  const idOf = (name: string): string => name.replace(/\.txt$/, '').toLowerCase();
  const sections = readdirSync(join(original, 'req')).map((name) => {
    const [first = '', ...rest] = textOf('req', name).trim().split(/\r?\n/);
    // A first line that is a whole paragraph is no title.
    const [title, body] = first.length < 200 ? [first, rest] : [idOf(name), [first, ...rest]];
    return `## ${title} {#${idOf(name)}}\n\n${body.join(' ').replace(/^\W+/, '')}\n`;
  });
  const folder = rig.repository('set', [
    ['trk.yaml', 'code: [code]\ntests: []\n'],
    ['docs/specs/all.md', `# All\n\n${sections.join('\n')}`],
    ...paths.map((path) => [`code/${path}`, textOf('code', path)] as const),
  ]);
  // A set may have answers in two languages, of which one fits its file names.
  const lines = readdirSync(original)
    .filter((name) => name.includes('solution_links'))
    .map((name) => textOf(name))
    .join('\n');
  const answers = [...lines.matchAll(/^(.+?):\s*(\S+)/gm)].flatMap(([, name = '', file = '']) => {
    const path = byName.get(file);
    return path ? { key: `requirement:all#${idOf(name)}`, role: 'code', path } : [];
  });
  return { folder, answers };
}

interface StoredLink {
  readonly origin: string;
  readonly from: { readonly kind: string; readonly name: string } | null;
  readonly to: { readonly kind: string; readonly key: string } | null;
  readonly symbols: readonly { readonly kind: string }[];
  readonly sources: readonly { readonly path: string; readonly line: number }[];
}

/** The answers are the markers in source files. The copy has no history, and each line with a marker is blank. */
async function markedSet(rig: Rig, original: string): Promise<KnownSet> {
  const database = await rig.database();
  await rig.trk(database, 'sync', original);
  const links = await allOf<StoredLink>(
    rig,
    database,
    'links(types: ["implements", "verifies"], $page)',
    'origin from { kind name } to { kind key } symbols { kind } sources { path line }',
  );
  const folder = join(rig.folder, 'set');
  cpSync(original, folder, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => basename(path) !== '.git',
  });
  const answers = links.flatMap(({ origin, from, to, symbols, sources }) => {
    const markers = sources.filter(({ path }) => path === from?.name);
    if (!from || !['code', 'test'].includes(from.kind) || markers.length === 0) return [];
    const name = to?.key.replace(/^.*[:#~]/, '') ?? '\n';
    const lines = readFileSync(join(folder, from.name), 'latin1').split('\n');
    const isMarker = (line: string, at: number): boolean =>
      markers.some((marker) => marker.line === at + 1) || (line.includes('@relation') && line.includes(name));
    writeFileSync(
      join(folder, from.name),
      lines.map((line, at) => (isMarker(line, at) ? '' : line)).join('\n'),
      'latin1',
    );
    if (origin !== 'STATED' || to?.kind !== 'requirement') return [];
    // Tests may lie in a file of code, as in Rust.
    const roles = new Set(symbols.map(({ kind }) => (kind === 'CASE' ? 'test' : from.kind)));
    return Array.from(roles.size > 0 ? roles : [from.kind], (role) => ({
      key: to.key,
      role,
      path: from.name,
    }));
  });
  return { folder, answers };
}

/** Every member of a list of the project. `$page` in the field stands for its paging arguments. */
export async function allOf<Node>(
  rig: Rig,
  database: string,
  field: string,
  selection: string,
): Promise<Node[]> {
  type List = { nodes: Node[]; pageInfo: { hasNextPage: boolean; endCursor: string } };
  const nodes: Node[] = [];
  for (let after: string | null = null; ;) {
    const list = field.replace('$page', `first: 1000, after: ${JSON.stringify(after)}`);
    const query = `{ project(slug: "bench") { list: ${list} { pageInfo { hasNextPage endCursor } nodes { ${selection} } } } }`;
    const page: List = (await rig.trk<{ data: { project: { list: List } } }>(database, 'query', query)).data
      .project.list;
    nodes.push(...page.nodes);
    if (!page.pageInfo.hasNextPage) return nodes;
    after = page.pageInfo.endCursor;
  }
}
