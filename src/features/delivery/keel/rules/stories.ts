import { isFailingTest, ticketProofs } from '../../../../core/analysis/proofs.js';
import type { Graph } from '../../../../model/graph.js';
import type { Item } from '../../../../model/item.js';
import { unique } from '../../../../model/lists.js';
import { hasPlaceholder } from '../../../../readers/text/placeholders.js';
import { finding, type Check } from '../../checks.js';
import { criteriaOf, folderOf, textsIn, voyageOf } from '../../hierarchy.js';
import { awaitingPerson, isTampered, methodOf, proofStateOf } from '../../proofs.js';
import { factsOf, isKeel } from '../../stages.js';
import { nearDuplicateOf } from '../knowledge.js';
import { has, noPlaceholders, type ItemCheck } from './rule.js';

function eachCriterion(
  check: Check,
  fails: (criterion: Item, graph: Graph, story: Item) => boolean,
  problem: string,
  fix: string,
): ItemCheck {
  return (graph, story) =>
    criteriaOf(graph, story)
      .filter((criterion) => fails(criterion, graph, story))
      .map((criterion) => finding(check, criterion, `${criterion.key} ${problem}.`, fix));
}

export const hasCriteria: ItemCheck = (graph, story) =>
  criteriaOf(graph, story).length > 0
    ? []
    : [
        finding(
          'MISSING_CRITERIA',
          story,
          `${story.key} has no acceptance criteria.`,
          'List them as check boxes under "## Acceptance Criteria".',
        ),
      ];

export const ticked = eachCriterion(
  'UNTICKED_CRITERION',
  ({ fields }) => fields.checked !== true,
  'is not ticked',
  'Tick it once it holds.',
);

export const labelled = eachCriterion(
  'UNLABELLED_CRITERION',
  ({ key }, graph, story) =>
    voyageOf(graph, story) !== undefined && graph.targets(key, 'implements', 'requirement').length === 0,
  'cites no requirement of its voyage',
  'Start it with a label such as [SRS-01/AC-01].',
);

export const annotated = eachCriterion(
  'MISSING_VERIFICATION',
  (criterion) => methodOf(criterion) === null,
  'does not say how it is proved',
  'End it with <!-- verify: <command or manual>, SRS-01:start:end -->.',
);

export const marksAPhase: ItemCheck = (graph, story) =>
  !voyageOf(graph, story) ||
  criteriaOf(graph, story).some((criterion) => textsIn(criterion, 'phases').length > 0)
    ? []
    : [
        finding(
          'INCOMPLETE_CHAIN',
          story,
          `No criterion of ${story.key} marks a phase.`,
          'Add a marker such as SRS-01:start:end to an annotation.',
        ),
      ];

const authoredCriteria = eachCriterion(
  'PLACEHOLDER',
  ({ title }) => hasPlaceholder(title),
  'still has a placeholder',
  'Replace each TODO: and {{…}}.',
);

/** Outside a Keel board, only the titles of criteria can be seen. */
export const authored: ItemCheck = (graph, story) =>
  (isKeel(story) ? noPlaceholders : authoredCriteria)(graph, story);

export const noFailedProofs = eachCriterion(
  'PROOF_FAILED',
  (criterion, graph) => proofStateOf(graph, criterion) === 'FAILED',
  'failed its proof',
  'Read its evidence, put the fault right, and run `trk verify run`.',
);

/** Evidence that states no outcome is not enough here: nothing shows that the command passed. */
export const proofsWereRun: ItemCheck = (graph, story) => {
  const manual = new Set(awaitingPerson(graph, story));
  const isUnrun = (criterion: Item): boolean =>
    !manual.has(criterion) && ['NOT_RUN', 'RECORDED'].includes(proofStateOf(graph, criterion));
  return eachCriterion(
    'PROOF_NOT_RUN',
    isUnrun,
    'has no passing run of its command',
    'Run `trk verify run`.',
  )(graph, story);
};

export const proofsHold: ItemCheck = (graph, story) =>
  unique(ticketProofs(graph, story).map(({ item }) => item)).flatMap((proof) => {
    if (proof.kind === 'evidence' && isTampered(proof)) {
      const fix = 'Restore the file, or run `trk verify run --rehash` if the change is meant.';
      return finding('EVIDENCE_TAMPERED', proof, `${proof.key} is missing, or does not match its hash.`, fix);
    }
    if (!ticketProofs(graph, story).some((each) => each.item === proof && isFailingTest(graph, each)))
      return [];
    return finding(
      'PROOF_FAILED',
      proof,
      `${proof.key} failed when it last ran.`,
      'Make it pass, and record the run.',
    );
  });

export const hasManifest: ItemCheck = (_, story) =>
  has(story, 'manifest.yaml')
    ? []
    : [finding('MISSING_MANIFEST', story, `${story.key} has no manifest.yaml.`, 'Run `trk verify run`.')];

export const hasReflection: ItemCheck = (_, story) =>
  has(story, 'REFLECT.md')
    ? []
    : [finding('MISSING_REFLECTION', story, `${story.key} has no REFLECT.md.`, 'Run `trk story reflect`.')];

const inReflection = (story: Item): Pick<Item, 'key' | 'source'> => ({
  key: story.key,
  source: { path: `${folderOf(story)}/REFLECT.md`, line: 1 },
});

export const noReflection: ItemCheck = (_, story) =>
  has(story, 'REFLECT.md')
    ? [
        finding(
          'UNEXPECTED_REFLECTION',
          inReflection(story),
          `${story.key} is ${story.status}, but has a reflection.`,
          'Start the story, or delete REFLECT.md.',
        ),
      ]
    : [];

export const validKnowledge: ItemCheck = (_, story) =>
  (factsOf(story)?.units ?? [])
    .filter(({ lacks }) => lacks.length > 0)
    .map(({ title, lacks }) =>
      finding(
        'INVALID_KNOWLEDGE',
        inReflection(story),
        `The unit "${title}" has no ${lacks.join(' and no ')}.`,
        'Give the lesson in REFLECT.md an Insight and a Suggested Action, or remove it.',
      ),
    );

export const newKnowledge: ItemCheck = (graph, story) =>
  (factsOf(story)?.units ?? []).flatMap((unit) => {
    const known = unit.linked ? undefined : nearDuplicateOf(graph, unit);
    if (!known) return [];
    const fix = 'Name it under Linked Knowledge IDs, or take the unit out.';
    return finding(
      'DUPLICATE_KNOWLEDGE',
      inReflection(story),
      `The unit "${unit.title}" repeats ${known.key}.`,
      fix,
    );
  });

export const validBlockers: ItemCheck = (graph, story) =>
  graph.linksFrom(story.key, 'depends_on').flatMap(({ to }) => {
    const problem =
      to === story.key
        ? 'itself'
        : !graph.item(to)
          ? `${to}, which does not exist`
          : graph.link('depends_on', to, story.key)
            ? `${to}, which it blocks`
            : '';
    return problem
      ? finding('INVALID_BLOCKER', story, `${story.key} is blocked by ${problem}.`, 'Correct `blocked_by`.')
      : [];
  });

/** A command that was edited after the story was submitted has proved nothing. */
export const proofsAreCurrent = eachCriterion(
  'PROOF_NOT_RUN',
  (criterion, graph) => proofStateOf(graph, criterion) === 'NOT_RUN',
  'has no run of its command',
  'Run `trk verify run`.',
);
