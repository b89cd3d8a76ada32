import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Kind } from '../../model/kinds.js';
import { unique } from '../../model/lists.js';
import { candidatesFor, plainReference } from '../../model/references.js';
import { constraintsOn } from './constitution.js';
import { chainOf, currentDecisions, decisionsBinding, decisionsBindingPath } from './decisions.js';
import { decisionsNamedBy, itemsAtPath, withAncestors } from './decisions.js';
import { traceOf } from './trace.js';

export type Mode = 'RESEARCH' | 'ARCHAEOLOGY' | 'TRIVIAL' | 'NON_TRIVIAL';
export type StepName = 'INTAKE' | 'CONSTRAIN' | 'SCOPE' | 'EXECUTE' | 'RECONCILE';

export interface Request {
  readonly text: string;
  readonly paths: readonly string[];
  /** What a search for the text's words found, best first. */
  readonly hits: readonly { readonly item: Item; readonly score: number }[];
}

export interface TriageStep {
  readonly name: StepName;
  readonly instruction: string;
  readonly items: readonly Item[];
}

export interface Triage {
  readonly mode: Mode;
  readonly reason: string;
  readonly reading: readonly Item[];
  readonly steps: readonly TriageStep[];
}

const MOST_HITS = 5;
const MOST_ITEMS = 20;
const MOST_TRIVIAL_PATHS = 2;

const WHY =
  /^(why|how come)\b|\b(why (is|are|was|were|do|does|did|we)|who (decided|chose)|history of|reason for|rationale)\b/i;
const QUESTION = /^(what|where|which|who|when|how|is|are|does|explain|describe)\b|\?$/i;
const POLITE = /^(please|(can|could|would|will|should|shall) (you|we|i)( please)?)\s+/i;
const CHANGE =
  /\b(add|implement|build|create|support|migrate|refactor|redesign|rewrite|replace|introduce|remove|change)\b/i;
const ORDER = new RegExp(`^(fix|update|make|${CHANGE.source})\\b`, 'i');
const COSMETIC =
  /\b(typos?|spelling|misspel\w+|grammar|white ?space|indentation|formatting|reformat|lint|(broken|dead) links?|unused imports?)\b/i;

/** The first rule that fits decides. */
function modeOf(graph: Graph, { text, paths }: Request): [Mode, string] {
  const asked = text.trim().replace(POLITE, '');
  if (!ORDER.test(asked)) {
    if (WHY.test(asked)) return ['ARCHAEOLOGY', 'It asks why something is as it is.'];
    if (QUESTION.test(asked)) return ['RESEARCH', 'It asks a question, and for no change.'];
  }
  // "Remove unused imports" is one cosmetic request; "fix a typo and remove the cache" is not.
  const clauses = asked.split(/[,;.] | and | then /i);
  if (!COSMETIC.test(asked)) return ['NON_TRIVIAL', 'It asks for a change that is not just cosmetic.'];
  if (
    clauses.some((clause) => clause.trim() !== '' && !COSMETIC.test(clause)) ||
    /^(add|implement|build|create|support|introduce)\b/i.test(asked)
  ) {
    return ['NON_TRIVIAL', 'It asks for more than a cosmetic fix.'];
  }
  if (paths.length > MOST_TRIVIAL_PATHS)
    return ['NON_TRIVIAL', `It touches more than ${MOST_TRIVIAL_PATHS} paths.`];
  const guarded = paths
    .flatMap((path) => itemsAtPath(graph, path))
    .find(({ kind }) => kind === 'adr' || kind === 'principle');
  return guarded
    ? ['NON_TRIVIAL', `It touches ${guarded.key}, which may not change quietly.`]
    : ['TRIVIAL', 'It asks for a small cosmetic fix.'];
}

/** The words to search for, of which any may match. */
export function searchTextOf(text: string): string {
  const words = text.replace(new RegExp(CHANGE, 'gi'), ' ').match(/[\p{L}\p{N}]{3,30}/gu) ?? [];
  return unique(words.map((word) => word.toLowerCase()))
    .slice(0, 25)
    .join(' or ');
}

/** What the request is about: the items that it names, those of its paths, and its best matches. */
function subjectsOf(graph: Graph, { text, paths, hits }: Request): Item[] {
  const tokens = text.match(/[^\s,;()"'`]+/g)?.map((token) => token.replace(/[.?!:]+$/, '')) ?? [];
  const named = tokens
    .filter((token) => /[:#/]|\D.*\d/.test(token))
    .flatMap((token) => candidatesFor(graph, plainReference(token)));
  const best = hits.filter(({ score }) => score >= (hits[0]?.score ?? 0) / 2).slice(0, MOST_HITS);
  return unique([
    ...named,
    ...paths.flatMap((path) => itemsAtPath(graph, path).slice(0, MOST_ITEMS)),
    ...best.map(({ item }) => item),
  ]);
}

export function triageOf(graph: Graph, request: Request): Triage {
  const [mode, reason] = modeOf(graph, request);
  const subjects = subjectsOf(graph, request);
  const above = subjects.flatMap((item) => withAncestors(graph, item));
  const below = subjects
    .filter(({ kind }) => kind === 'requirement' || kind === 'ticket')
    .flatMap((item) => [...traceOf(graph, item, 'DOWN').depths.keys()]);
  const pick = (items: readonly Item[], ...kinds: Kind[]): Item[] =>
    unique(items)
      .filter(({ kind }) => kinds.includes(kind))
      .slice(0, MOST_ITEMS);
  const binding = [
    ...pick(subjects, 'adr').flatMap((adr) => currentDecisions(graph, adr)),
    ...request.paths.flatMap((path) => decisionsBindingPath(graph, path)),
    ...subjects.flatMap((item) => decisionsBinding(graph, item)),
  ];

  if (mode === 'ARCHAEOLOGY') {
    const history = [
      ...pick(subjects, 'adr'),
      ...above.flatMap((item) => decisionsNamedBy(graph, item)),
    ].flatMap((adr) => chainOf(graph, adr));
    return {
      mode,
      reason,
      reading: [...pick([...history, ...binding], 'adr'), ...pick([...above, ...below], 'ticket')],
      steps: [],
    };
  }
  if (mode !== 'NON_TRIVIAL')
    return { mode, reason, reading: mode === 'RESEARCH' ? subjects.slice(0, MOST_ITEMS) : [], steps: [] };

  const specs = pick(
    [...subjects, ...above].filter(({ phase }) => phase !== 'DROPPED'),
    'requirement',
    'spec',
  );
  const limits = [
    ...pick(binding, 'adr'),
    ...pick(
      subjects.flatMap((item) => constraintsOn(graph, item).map(({ principle }) => principle)),
      'principle',
    ),
  ];
  const isLive = ({ phase }: Item): boolean => phase === 'OPEN' || phase === 'ACTIVE';
  const related = [...subjects, ...above, ...below];
  const tickets = pick([...related.filter(isLive), ...related], 'ticket');
  const steps: TriageStep[] = [
    {
      name: 'INTAKE',
      items: specs,
      instruction:
        specs.length > 0 ? 'Read what the specs say about it.' : 'No spec covers it. Write one first.',
    },
    {
      name: 'CONSTRAIN',
      items: limits,
      instruction:
        limits.length > 0
          ? 'Keep to these, or supersede or amend them in the open.'
          : 'No decision or principle was found that limits it.',
    },
    {
      name: 'SCOPE',
      items: tickets,
      instruction: tickets.some(isLive)
        ? 'Use one of the open tickets, or write one.'
        : 'No open ticket covers it. Write one that cites the requirements.',
    },
    {
      name: 'EXECUTE',
      items: pick(related, 'code', 'test'),
      instruction: 'Change the code and its tests in small steps, and link both to the ticket.',
    },
    {
      name: 'RECONCILE',
      items: pick(specs, 'spec'),
      instruction: 'Update the specs with what you learned, record any new decision, and close the ticket.',
    },
  ];
  return { mode, reason, reading: [], steps };
}
