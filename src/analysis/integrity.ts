import { filePatternIn } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { finding, type Finding } from '../model/finding.js';
import type { Graph, Node } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { kindOf } from '../model/keys.js';
import { sentenceOf, sourceOf, type Link, type LinkType } from '../model/link.js';
import { byKey, counted, groupBy, listed } from '../model/lists.js';
import { candidatesFor } from '../model/references.js';
import { componentsOf } from './components.js';
import { stepsFrom } from './lineage.js';

export function duplicateKeys(graph: Graph): Finding[] {
  const place = ({ source }: Item): string => (source ? `${source.path}:${source.line}` : 'the API');
  return graph.items().flatMap((item) => {
    const holder = item.wantedKey === null ? undefined : graph.item(item.wantedKey);
    if (!holder) return [];
    return finding(
      'DUPLICATE_KEY',
      item,
      `Both ${place(holder)} and ${place(item)} define ${holder.key}. The second is kept as ${item.key}.`,
      'Give one of them another id.',
    );
  });
}

export function danglingLinks(graph: Graph): Finding[] {
  return [...graph.nodes()]
    .filter((node) => !node.item)
    .flatMap((node) => [
      ...node.outgoing.flatMap((link) => danglingEnd(graph, link, 'from')),
      ...node.incoming.flatMap((link) => danglingEnd(graph, link, 'to')),
      ...strayRuns(node),
    ]);
}

function danglingEnd(graph: Graph, link: Link, end: 'from' | 'to'): Finding[] {
  // To require a capability that is not there yet is a plan, not a fault: readiness reports it.
  if (link.type === 'requires' && end === 'to' && kindOf(link.to) === 'capability') return [];
  // The criterion that cites the requirement has the same fault, at the same line.
  if (link.type === 'addresses' && link.origins.every(({ path }) => path !== undefined)) return [];
  const other = end === 'to' ? link.from : link.to;
  return link.origins.map((origin) => {
    const about = { key: other, source: sourceOf(origin) };
    if (origin.path === HISTORY_PATH) {
      // Nobody can mend an old commit message, and tickets do get deleted, so this is only worth knowing.
      const named = finding(
        'DANGLING_LINK',
        { source: about.source },
        `A commit message names ${link.to}, which does not exist.`,
        'Link its files from the right ticket.',
      );
      return { ...named, severity: 'INFO' };
    }
    const written = origin[end] ?? link[end];
    const pattern = filePatternIn(written);
    if (pattern !== undefined) {
      const fix = 'Correct the path. If the file exists, add it to the `code` or `tests` globs in trk.yaml.';
      return finding('DANGLING_LINK', about, `${other} names ${pattern}, but no source file matches.`, fix);
    }
    const statement = sentenceOf(link);
    const candidates = candidatesFor(graph, written).map((item) => item.key);
    const fault =
      candidates.length > 1 ? `"${written}" could mean ${listed(candidates)}` : `${link[end]} does not exist`;
    const fix =
      candidates.length > 1 ? 'Write the whole key.' : 'Correct the reference, or add what it names.';
    return finding('DANGLING_LINK', about, `In the link "${statement}", ${fault}.`, fix);
  });
}

function strayRuns({ key, runs }: Node): Finding[] {
  const fromFiles = runs.filter((run) => run.path !== null);
  return [...groupBy(fromFiles, (run) => run.path as string)].map(([path, { length }]) =>
    finding(
      'DANGLING_LINK',
      { source: { path, line: 1 } },
      `${path} has ${counted(length, 'run')} of ${key}, which does not exist.`,
      'Correct the name, or define the benchmark.',
    ),
  );
}

const ORDERING_TYPES: readonly LinkType[] = ['depends_on', 'supersedes'];

export function linkCycles(graph: Graph): Finding[] {
  const upstream = (item: Item): Item[] => stepsFrom(graph, item, 'UP').map((step) => step.item);
  return [
    ...cyclesOf(graph, 'lineage', upstream),
    ...ORDERING_TYPES.flatMap((type) => cyclesOf(graph, type, (item) => graph.targets(item.key, type))),
  ];
}

function cyclesOf(graph: Graph, relation: string, next: (item: Item) => Item[]): Finding[] {
  const starts = graph.items().filter((item) => next(item).length > 0);
  return componentsOf(starts, next).flatMap((members) => {
    const [first] = members.sort(byKey) as [Item];
    if (members.length === 1 && !next(first).includes(first)) return [];
    const keys = members.map((item) => item.key);
    const message = `There is a cycle of ${relation} links through ${listed(keys, 10)}.`;
    return finding('LINK_CYCLE', first, message, 'Remove one of the links.');
  });
}
