import { type Finding } from '../../../../model/finding.js';
import type { Graph } from '../../../../model/graph.js';
import { textField, type Item } from '../../../../model/item.js';
import { nameOf } from '../../../../model/keys.js';
import { listed, unique } from '../../../../model/lists.js';
import { finding } from '../../checks.js';
import {
  epicOf,
  folderOf,
  localIdOf,
  requirementsOf,
  storiesOf,
  uncitedIn,
  voyagesOf,
} from '../../hierarchy.js';
import { chainsOf } from '../../proofs.js';
import { factsOf, isAt, isKeel, isSettled, isUnderWay, stageOf } from '../../stages.js';
import { all, documents, has, noPlaceholders, when, type ItemCheck } from './rule.js';

const inDocument = (item: Item, name: string): Pick<Item, 'key' | 'source'> => ({
  key: item.key,
  source: { path: `${folderOf(item)}/${name}`, line: 1 },
});

const prdAuthored: ItemCheck = (_, epic) => {
  const empty = factsOf(epic)?.empty ?? [];
  if (empty.length === 0) return [];
  const message = `The PRD of ${epic.key} has nothing under ${empty.join(', ')}.`;
  return [finding('EMPTY_PRD_SECTION', inDocument(epic, 'PRD.md'), message, 'Write those sections.')];
};

export const epicDocuments = all(documents('PRD.md'), noPlaceholders, prdAuthored);
export const voyageDocuments = all(documents('SRS.md', 'SDD.md'), noPlaceholders);

export const goalLineage: ItemCheck = (graph, epic) => {
  const fix = 'Give each PRD requirement one or more of the GOAL-n ids, and use each of them.';
  const unfounded = requirementsOf(graph, epic).flatMap((row) => {
    const named = graph.linksFrom(row.key, 'serves').filter(({ to }) => to.startsWith('goal:'));
    const unknown = named.filter(({ to }) => !graph.item(to)).map(({ to }) => to);
    if (named.length > 0 && unknown.length === 0) return [];
    return finding(
      'GOAL_LINEAGE',
      row,
      `${row.key} serves ${unknown.length > 0 ? `the unknown ${listed(unknown)}` : 'no goal'}.`,
      fix,
    );
  });
  const unserved = graph
    .referrers(epic.key, 'part_of', 'goal')
    .filter(({ key }) => graph.referrers(key, 'serves').length === 0)
    .map((goal) => finding('GOAL_LINEAGE', goal, `No requirement serves ${goal.key}.`, fix));
  return [...unfounded, ...unserved];
};

/** An API-owned voyage need not have a PRD above it. Once its epic has requirements, its own have to refine them. */
export const sourceLineage: ItemCheck = (graph, voyage) => {
  const epic = epicOf(graph, voyage);
  if (!isKeel(voyage) && (!epic || requirementsOf(graph, epic).length === 0)) return [];
  return requirementsOf(graph, voyage)
    .filter(({ key }) => graph.targets(key, 'refines', 'requirement').length !== 1)
    .map((row) => {
      const message = `The Source of ${row.key}, "${textField(row, 'source') ?? ''}", is not one requirement of the PRD.`;
      return finding('SOURCE_LINEAGE', row, message, "Name exactly one FR-n or NFR-n of the epic's PRD.");
    });
};

/** An SRS with no tagged bullets is of an older form, which has no scope to check. */
export const scopeLineage: ItemCheck = (graph, voyage) => {
  const [scope, epic] = [factsOf(voyage)?.scope, epicOf(graph, voyage)];
  if (!scope || !epic) return [];
  const fix = "Tag each bullet and row with SCOPE-n ids that the epic's PRD has in scope.";
  const inSrs = (problem: string): Finding =>
    finding('SCOPE_LINEAGE', inDocument(voyage, 'SRS.md'), `${voyage.key} ${problem}.`, fix);
  const bullets = unique([...scope.in, ...scope.out]).flatMap((id) => {
    const item = graph.item(`scope:${nameOf(epic.key)}#${id}`);
    if (!item) return inSrs(`names ${id}, which the PRD does not have`);
    return item.fields.in_scope === false && scope.in.includes(id)
      ? inSrs(`includes ${id}, which the PRD excludes`)
      : [];
  });
  const rows = requirementsOf(graph, voyage).flatMap((row) => {
    const ids = graph.linksFrom(row.key, 'serves').map(({ to }) => to.replace(/^.*#/s, ''));
    const outside = ids.filter((id) => !scope.in.includes(id));
    if (ids.length > 0 && outside.length === 0) return [];
    const problem = ids.length === 0 ? 'has no Scope' : `has ${listed(outside)}, outside its voyage's scope`;
    return finding('SCOPE_LINEAGE', row, `${row.key} ${problem}.`, fix);
  });
  return [
    ...(scope.untagged > 0 ? [inSrs('has a scope bullet with no [SCOPE-n] tag')] : []),
    ...bullets,
    ...rows,
  ];
};

export const everyRowCited: ItemCheck = (graph, voyage) =>
  uncitedIn(graph, voyage).map((row) =>
    finding(
      'REQUIREMENT_WITHOUT_CRITERION',
      row,
      `No criterion cites ${row.key}.`,
      "Add a criterion with its label to one of the voyage's stories.",
    ),
  );

const CHAIN_FIX = 'Mark where its proof starts and ends, as in SRS-01:start:end.';

/** A row that nothing cites has no chain to be incomplete. `everyRowCited` reports it. */
export const chainsComplete: ItemCheck = when(isKeel, (graph, voyage) => {
  const uncited = new Set(uncitedIn(graph, voyage));
  return chainsOf(graph, voyage)
    .filter(({ complete, requirement }) => !complete && !uncited.has(requirement))
    .map(({ requirement, phases }) => {
      const lacking = ['start', 'end'].filter((phase) => !phases.includes(phase));
      return finding(
        'INCOMPLETE_CHAIN',
        requirement,
        `The proof of ${requirement.key} has no ${lacking.join(' and no ')}.`,
        CHAIN_FIX,
      );
    });
});

export const chainsStarted: ItemCheck = (graph, voyage) =>
  chainsOf(graph, voyage)
    .filter(({ phases }) => phases.length > 0 && !phases.includes('start'))
    .map(({ requirement }) => ({
      ...finding(
        'INCOMPLETE_CHAIN',
        requirement,
        `The proof of ${localIdOf(requirement)} in ${voyage.key} has no start.`,
        CHAIN_FIX,
      ),
      severity: 'WARNING',
    }));

export const noDrift: ItemCheck = (graph, voyage) => {
  const stories = storiesOf(graph, voyage);
  const drifts = {
    'has no stories': !isAt(voyage, 'draft') && stories.length === 0,
    'has stories outside the icebox':
      isAt(voyage, 'draft') && stories.some((story) => !isAt(story, 'icebox')),
    'has stories under way': isAt(voyage, 'planned') && stories.some(({ phase }) => phase === 'ACTIVE'),
    'all its stories are done': isUnderWay(voyage) && stories.length > 0 && stories.every(isSettled),
    'has stories that are not done': isAt(voyage, 'done') && !stories.every(isSettled),
  };
  return Object.entries(drifts).flatMap(([drift, holds]) =>
    holds
      ? finding(
          'STATUS_DRIFT',
          voyage,
          `${voyage.key} is ${stageOf(voyage)}, but ${drift}.`,
          'Move the voyage or its stories on, or correct the status.',
        )
      : [],
  );
};

export const noPressRelease: ItemCheck = (_, voyage) =>
  has(voyage, 'PRESS_RELEASE.md')
    ? [
        finding(
          'UNEXPECTED_DOCUMENT',
          inDocument(voyage, 'PRESS_RELEASE.md'),
          `${voyage.key} has a press release.`,
          'Move it to the epic.',
        ),
      ]
    : [];

const partsOf = (graph: Graph, plan: Item): Item[] =>
  (plan.kind === 'epic' ? voyagesOf : storiesOf)(graph, plan);

/** An epic has voyages, and a voyage stories. */
export const hasParts: ItemCheck = (graph, plan) =>
  partsOf(graph, plan).some(({ phase }) => phase !== 'DROPPED')
    ? []
    : [
        finding(
          'UNFINISHED_WORK',
          plan,
          `${plan.key} has no ${plan.kind === 'epic' ? 'voyages' : 'stories'}.`,
          plan.kind === 'epic' ? 'Add one with `trk voyage new`.' : 'Add one with `trk story new`.',
        ),
      ];

export const partsDone: ItemCheck = (graph, plan) =>
  partsOf(graph, plan)
    .filter((part) => !isSettled(part))
    .map((part) =>
      finding('UNFINISHED_WORK', part, `${part.key} is ${stageOf(part)}, not done.`, 'Finish it first.'),
    );
