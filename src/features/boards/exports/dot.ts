import { cardsOf, IDEAS, type BoardState } from '../state.js';
import { promptsFor } from './prompts.js';

type Attributes = Readonly<Record<string, string | number | boolean>>;

const NODES = {
  start: { shape: 'Mdiamond', label: 'Start' },
  done: { shape: 'Msquare', label: 'Done' },
  plan: { shape: 'box', label: 'Plan' },
  setup: { shape: 'box', label: 'Setup' },
  tdd: { shape: 'box', label: 'TDD' },
  implement: { shape: 'box', label: 'Implement', goal_gate: true, max_retries: 3 },
  verify: { shape: 'box', label: 'Verify' },
  verify_ok: { shape: 'diamond', label: 'Tests passed?' },
  scenario_test: { shape: 'box', label: 'Scenario Test' },
  scenario_ok: { shape: 'diamond', label: 'Scenarios passed?' },
  review_gate: { shape: 'hexagon', label: 'Review', type: 'wait.human' },
  polish: { shape: 'box', label: 'Polish' },
  release: { shape: 'box', label: 'Release' },
} satisfies Record<string, Attributes>;

type Node = keyof typeof NODES;

const PASS = { label: 'Pass', condition: 'outcome=SUCCESS' };
const FAIL = { label: 'Fail', condition: 'outcome=FAIL' };

const EDGES: readonly (readonly [Node, Node, Attributes?])[] = [
  ['start', 'plan'],
  ['plan', 'setup'],
  ['setup', 'tdd'],
  ['tdd', 'implement'],
  ['implement', 'verify'],
  ['verify', 'verify_ok'],
  ['verify_ok', 'scenario_test', PASS],
  ['verify_ok', 'implement', FAIL],
  ['scenario_test', 'scenario_ok'],
  ['scenario_ok', 'review_gate', PASS],
  ['scenario_ok', 'tdd', FAIL],
  ['review_gate', 'release', { label: '[A] Approve', weight: 3 }],
  ['review_gate', 'polish', { label: '[F] Fix', weight: 1 }],
  ['polish', 'tdd'],
  ['release', 'done'],
];

/** The nodes that each option takes out when it is off, and where the edges into them go instead. */
const OPTIONS: Readonly<Record<string, { readonly nodes: readonly Node[]; readonly instead: Node }>> = {
  tdd: { nodes: ['tdd'], instead: 'implement' },
  scenario_testing: { nodes: ['scenario_test', 'scenario_ok'], instead: 'review_gate' },
  human_review: { nodes: ['review_gate', 'polish'], instead: 'release' },
};

const OPTION_LINE = /^\[mammoth\.option\.([^=]*)=(.*)\]$/;

/** The board as a pipeline that an agent runner can follow, and that Graphviz can draw. */
export function dotOf(state: BoardState): string {
  const { core } = state;
  const lines = (core?.constraints ?? '').split('\n').map((line) => line.trim());
  const goal = core ? core.goal || `${core.title}: ${core.one_liner}` : '';
  const prompts: Partial<Record<Node, string>> = promptsFor({
    goal,
    constraints: lines.filter((line) => line !== '' && !OPTION_LINE.test(line)).join('\n'),
    successCriteria: core?.success_criteria ?? '',
    cards: cardsOf(state).filter((card) => card.lane !== IDEAS),
  });
  const removed = removedBy(lines);
  const onward = (node: Node): Node => {
    const instead = removed.get(node);
    return instead ? onward(instead) : node;
  };

  const statements = [
    `graph${listOf({ goal, retry_target: 'implement', default_max_retry: 2, rankdir: 'LR' })}`,
    ...(Object.keys(NODES) as Node[])
      .filter((node) => !removed.has(node))
      .map((node) => node + listOf({ ...NODES[node], ...(prompts[node] && { prompt: prompts[node] }) })),
    ...EDGES.filter(([from]) => !removed.has(from)).map(
      ([from, to, attributes]) => `${from} -> ${onward(to)}${attributes ? listOf(attributes) : ''}`,
    ),
  ];
  const name = core ? graphName(core.title) : 'unnamed_spec';
  return `digraph ${name} {\n${statements.map((statement) => `    ${statement}\n`).join('')}}\n`;
}

function removedBy(constraints: readonly string[]): Map<Node, Node> {
  const isOn = new Map<string, boolean>();
  for (const line of constraints) {
    const [, name, value] = OPTION_LINE.exec(line) ?? [];
    if (name !== undefined) isOn.set(name.trim(), value?.trim().toLowerCase() === 'true');
  }
  return new Map(
    Object.entries(OPTIONS)
      .filter(([name]) => isOn.get(name) === false)
      .flatMap(([, { nodes, instead }]) => nodes.map((node) => [node, instead] as const)),
  );
}

/** Graphviz gives up on a word or string of 16 kB, which this many characters cannot reach, even escaped. */
const LONGEST_RUN = 4000;
const NEEDS_QUOTES = /^(\d|(node|edge|graph|digraph|subgraph|strict)$)/;

function graphName(title: string): string {
  const words = title
    .replace(/[^\p{L}\p{Nd} _-]/gu, '')
    .replace(/(?<=[\p{Ll}\p{Lu}])\p{Lu}/gu, '_$&')
    .toLowerCase()
    .split(/[ _-]+/);
  const name = [...words.filter(Boolean).join('_')].slice(0, LONGEST_RUN).join('') || 'node';
  return NEEDS_QUOTES.test(name) ? quoted(name) : name;
}

const BARE = new Set(['shape', 'rankdir']);

function listOf(attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(
    ([name, value]) => `${name}=${typeof value === 'string' && !BARE.has(name) ? quoted(value) : value}`,
  );
  return ` [${pairs.join(', ')}]`;
}

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  '"': '\\"',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\t',
};
const RUN = new RegExp(`[^]{1,${LONGEST_RUN}}`, 'gu');

function quoted(text: string): string {
  const escaped = (run: string): string =>
    run.replace(/[\\"\p{Cc}\p{Cs}]/gu, (found) => ESCAPES[found] ?? '\uFFFD');
  // A backslash at the end of a line joins it to the next.
  return `"${(text.match(RUN) ?? []).map(escaped).join('\\\n')}"`;
}
