import { HISTORY_PATH } from '../../model/file-report.js';
import { finding, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { originKindOf } from '../../model/link.js';
import type { Steps } from '../../model/scheduler.js';
import { fromEach } from '../incremental-cache.js';

const isWork = ({ kind }: Item): boolean => kind === 'ticket' || kind === 'criterion';

const codeWithoutTicket = fromEach('code', (graph, code) => {
  // Where requirements are traced by tags there are no tickets: a tag is what ties code to the plan.
  if (code.semantics.covers) return [];
  const isTied = graph.linksFrom(code.key).some((link) => {
    const target = link.type === 'implements' || link.type === 'verifies' ? graph.item(link.to) : undefined;
    return target && (isWork(target) || originKindOf(link) !== 'STATED');
  });
  return isTied ? [] : code;
});

/** Tools' settings and declarations that a build writes, which no task is about. */
const SCAFFOLDING =
  /(^|\/)(\.[^/]+(\/|$)|[^/]*\.(config|conf|d|min|setup)\.[cm]?[jt]s$|(__init__|setup|conf)\.py$)/;

/** Code with no ticket is a fault only where the project's method has people link their code to tickets. */
export function* orphanSteps(graph: Graph): Steps<Finding[]> {
  const tickets = graph.items('ticket');
  if (tickets.length === 0) return [];
  const files = yield* codeWithoutTicket.steps(graph);
  const orphan = (code: Item, fix: string): Finding =>
    finding('ORPHAN_CODE', code, `${nameOf(code.key)} has no link to a ticket.`, fix);
  if (tickets.some(({ semantics }) => !semantics.unmarked))
    return files.map((code) =>
      orphan(code, 'List it under `code` in a ticket, or put [[ticket:<id>]] in one of its comments.'),
    );

  const unplanned = new Set(graph.fileReports.get(HISTORY_PATH)?.history?.unplannedPaths);
  return files
    .filter(({ key }) => !unplanned.has(nameOf(key)) && !SCAFFOLDING.test(nameOf(key)))
    .filter(({ key }) => graph.targets(key, 'implements').length === 0)
    .map((code) => ({
      ...orphan(code, 'If a task was for it, name the file in that task.'),
      severity: 'INFO',
    }));
}
