import { componentsOf } from '../../../core/analysis/components.js';
import { fromEach } from '../../../core/incremental-cache.js';
import { type Finding } from '../../../model/finding.js';
import { type Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { kindOf } from '../../../model/keys.js';
import { byKey, listed } from '../../../model/lists.js';
import { type Steps } from '../../../model/scheduler.js';
import { finding } from '../checks.js';
import { waitsFor } from '../dependencies.js';
import { voyageOf } from '../hierarchy.js';
import { isAt, isFinished, isKeel, isSettled, isUnderWay, type LifecycleKind } from '../stages.js';
import * as plans from './rules/plans.js';
import * as records from './rules/records.js';
import { all, documents, when, type ItemCheck } from './rules/rule.js';
import * as stories from './rules/stories.js';

const at =
  (...stages: string[]) =>
  (item: Item) =>
    isAt(item, ...stages);
const isPlanned = (story: Item, graph: Graph): boolean => isUnderWay(voyageOf(graph, story));

/** What has to hold of a Keel item. The checks of a single file's form are the reader's. */
const RULES: Record<LifecycleKind, ItemCheck> = {
  ticket: all(
    stories.validBlockers,
    when(isPlanned, stories.hasCriteria),
    when((story, graph) => isPlanned(story, graph) || isFinished(story), stories.authored),
    when((story) => !isAt(story, 'icebox', 'rejected'), stories.labelled),
    when((story) => isAt(story, 'in-progress') || isFinished(story), stories.annotated),
    when(at('backlog', 'icebox'), stories.noReflection),
    when(isFinished, stories.ticked, stories.hasManifest, stories.validKnowledge, stories.noFailedProofs),
  ),
  voyage: all(
    plans.voyageDocuments,
    plans.noDrift,
    plans.noPressRelease,
    plans.sourceLineage,
    when((voyage) => !isAt(voyage, 'done'), plans.scopeLineage),
    when((voyage) => !isAt(voyage, 'draft'), plans.everyRowCited),
    when(at('in-progress'), plans.chainsStarted),
    when(at('done'), plans.chainsComplete),
  ),
  epic: all(plans.epicDocuments, plans.goalLineage),
  bearing: all(documents('BRIEF.md'), records.briefComplete, records.bearingComplete),
  adr: records.decidedInTime,
};

const keelItems = fromEach(undefined, (_, item) => (isKeel(item) ? item : []));

function dependencyCycles(graph: Graph): Finding[] {
  const unfinished = keelItems(graph)
    .filter((item) => item.kind === 'ticket' && !isSettled(item))
    .sort(byKey);
  return componentsOf(unfinished, (story) => waitsFor(graph, story))
    .filter((members) => members.length > 1)
    .map((members) => {
      const keys = members.sort(byKey).map(({ key }) => key);
      const fix =
        'Let each story cite neighbouring rows of the SRS, reorder the rows, or correct `blocked_by`.';
      return finding('DEPENDENCY_CYCLE', members[0] as Item, `${listed(keys)} wait for each other.`, fix);
    });
}

/** A PRD or an SRS whose folder has no README belongs to an epic or a voyage that is not there. */
function missingReadmes(graph: Graph): Finding[] {
  return graph
    .items('spec')
    .filter(({ key, source }) => source && /\/(PRD|SRS)$/.test(key))
    .flatMap((spec) =>
      graph
        .linksFrom(spec.key, 'part_of')
        .filter(({ to }) => ['epic', 'voyage'].includes(kindOf(to) ?? '') && !graph.item(to))
        .map(({ to }) =>
          finding(
            'MISSING_DOCUMENT',
            spec,
            `${to} has no README.md.`,
            'Write the file, with an id and a title.',
          ),
        ),
    );
}

export function* doctorSteps(graph: Graph): Steps<Finding[]> {
  const items = yield* keelItems.steps(graph);
  return [
    ...Object.entries(RULES).flatMap(([kind, rule]) =>
      items.flatMap((item) => (item.kind === kind ? rule(graph, item) : [])),
    ),
    ...dependencyCycles(graph),
    ...missingReadmes(graph),
  ];
}
