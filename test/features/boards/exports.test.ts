import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { parse } from 'yaml';
import { dotOf } from '../../../src/features/boards/exports/dot.js';
import { markdownOf } from '../../../src/features/boards/exports/markdown.js';
import { yamlOf } from '../../../src/features/boards/exports/yaml.js';
import { dedent } from '../../support/folders.js';
import { cardCreated, SEEDED, specCreated, stateOf, ulid } from './support.js';

const sample = stateOf(
  specCreated('Maps'),
  { type: 'SpecCoreUpdated', risks: 'Rain', notes: '' },
  cardCreated(3, { order: 1, body: 'Two\nlines', refs: ['a', 'b'] }),
  cardCreated(2, { order: 1, title: 'no' }),
  cardCreated(4, { order: -0.5 }),
  cardCreated(5, { lane: 'later' }),
  cardCreated(6, { lane: 'Won' }),
);

test('Markdown has the core, then lanes and cards in order', () => {
  const by = 'Created by: ann at 2026-03-02T09:30:00Z';
  expect(markdownOf(sample).split('\n\n')).toEqual([
    ...['# Maps', '> In short', '## Goal', 'The goal', '## Risks', 'Rain', '## Notes', '', '---', '## Ideas'],
    ...['## Plan', `### Card 4 (task)\n${by}`, `### no (task)\n${by}`, '### Card 3 (task)', 'Two\nlines'],
    ...[
      `Refs: a, b\n${by}`,
      '## Spec',
      '## Won',
      `### Card 6 (task)\n${by}`,
      '## later',
      `### Card 5 (task)\n${by}\n`,
    ],
  ]);
  expect(markdownOf(stateOf())).toBe('\n---\n\n## Ideas\n\n## Plan\n\n## Spec\n');
});

test('YAML has its keys in order, and leaves out empty options', () => {
  expect(yamlOf(sample)).toContain(
    dedent(`
      name: Maps
      version: "0.1"
      one_liner: In short
      goal: The goal
      risks: Rain
      lanes:
          - name: Ideas
            cards: []
          - name: Plan
            cards:
                - id: ${ulid(4)}
                  type: task
                  title: Card 4
                  order: -0.5
                  created_by: ann
                - id: ${ulid(2)}
                  type: task
                  title: "no"
    `),
  );
  expect(yamlOf(stateOf(specCreated('=', { goal: 'a\x85b' })))).toMatch(/name: "="[^]*goal: "a\\u0085b"/);
  expect(() => yamlOf(stateOf())).toThrow('no spec yet');
});

test('any text reads back from YAML as it was', () => {
  const text = fc.string({ unit: fc.constantFrom(...' \n\r\t#:-"\'\\|>a1é\x85\u2028'), minLength: 1 });
  fc.assert(
    fc.property(text, (written) => {
      const { name, lanes } = parse(yamlOf(stateOf(specCreated(written), cardCreated(1, { body: written }))));
      expect([name, lanes[1].cards[0].body]).toEqual([written, written]);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

const edgesWith = (constraints) =>
  [
    ...dotOf(stateOf(specCreated('T'), { type: 'SpecCoreUpdated', constraints })).matchAll(
      /(\w+) -> (\w+)(?: \[label="(.*?)")?/g,
    ),
  ].map(([, ...parts]) => parts.filter(Boolean).join(' '));
const promptsOf = (state) =>
  Object.fromEntries(
    [...dotOf(state).matchAll(/^ +(\w+) \[.*prompt=(".*")\]$/gm)].map(([, node, text]) => [
      node,
      JSON.parse(text),
    ]),
  );
const off = (...names) => names.map((name) => `[mammoth.option.${name}=false]`).join('\n');

test('the pipeline has its gates and retry edges', () => {
  expect(edgesWith('')).toEqual([
    ...['start plan', 'plan setup', 'setup tdd', 'tdd implement', 'implement verify', 'verify verify_ok'],
    ...['verify_ok scenario_test Pass', 'verify_ok implement Fail', 'scenario_test scenario_ok'],
    ...['scenario_ok review_gate Pass', 'scenario_ok tdd Fail', 'review_gate release [A] Approve'],
    ...['review_gate polish [F] Fix', 'polish tdd', 'release done'],
  ]);
  const dot = dotOf(sample);
  expect(dot).toContain('graph [goal="The goal", retry_target="implement", default_max_retry=2, rankdir=LR]');
  expect(dot).toContain('goal_gate=true, max_retries=3');
  expect(dot).toContain('type="wait.human"');
});

test.each([
  [off('tdd'), /tdd/, ['setup implement', 'scenario_ok implement Fail', 'polish implement']],
  [off('scenario_testing'), /scenario/, ['verify_ok review_gate Pass']],
  [off('human_review'), /review|polish/, ['scenario_ok release Pass']],
  [off('scenario_testing', 'human_review'), /scenario|review|polish/, ['verify_ok release Pass']],
  [`${off('tdd', 'human_review')}\r\n [mammoth.option.tdd=TRUE]`, /review/, ['setup tdd']],
])('%j switches phases', (constraints, gone, edges) => {
  expect(edgesWith(constraints)).toEqual(expect.arrayContaining(edges));
  expect(edgesWith(constraints).join()).not.toMatch(gone);
});

test('each type of card reaches its phases, unless it is still in Ideas', () => {
  const types = [
    'idea',
    'constraint',
    'task',
    'plan',
    'decision',
    'assumption',
    'open_question',
    'risk',
    'note',
  ];
  const prompts = promptsOf(
    stateOf(
      specCreated('T', { goal: '' }),
      { type: 'SpecCoreUpdated', constraints: ` Small \n\n${off('other')}\nCheap` },
      ...types.map((type, n) => cardCreated(n, { card_type: type, title: `<${type}>` })),
      cardCreated(20, { title: '<waiting>', lane: 'Ideas' }),
    ),
  );
  expect(
    Object.entries(prompts).map(([node, text]) => `${node}${(text.match(/<\w+>/g) ?? []).join('')}`),
  ).toEqual([
    ...['plan<idea><constraint>', 'setup', 'tdd<task><plan>', 'implement<task><plan>', 'verify<decision>'],
    ...['scenario_test<assumption>', 'review_gate<open_question>', 'polish<risk>', 'release'],
  ]);
  expect(prompts.plan).toMatch(/T: In short.*Constraints: Small\nCheap$/);
});

test('a prompt is cut to 500 code points, and keeps its closing instruction and a share of each part', () => {
  const prompts = promptsOf(
    stateOf(
      specCreated('T', { goal: '🗺'.repeat(900) }),
      { type: 'SpecCoreUpdated', success_criteria: '"'.repeat(900) },
      cardCreated(1, { card_type: 'decision', title: 'Use SQLite' }),
    ),
  );
  expect(Math.max(...Object.values(prompts).map((text) => [...text].length))).toBe(500);
  expect(prompts.verify).toMatch(/🗺.*Use SQLite.*""".*outcome=SUCCESS.*outcome=FAIL$/u);
  expect(prompts.scenario_test).toMatch(/outcome=FAIL$/);
  expect(prompts.tdd).toMatch(/fail before you go on$/);
});

const NAMES = [
  ['Bird API', 'bird_a_p_i'],
  ['  a--b _c ', 'a_b_c'],
  ['Say "hi" \\', 'say_hi'],
  ['3D maps', '"3d_maps"'],
  ['Node', '"node"'],
  ['digraph', '"digraph"'],
  ['strict', '"strict"'],
  ['!?', '"node"'],
  ['Карта 地図', 'карта_地図'],
];

test.each(NAMES)('the graph of %j is named %s', (title, name) => {
  expect(dotOf(stateOf(specCreated(title))).split('\n')[0]).toBe(`digraph ${name} {`);
});

const hasGraphviz = spawnSync('dot', ['-V']).status === 0;
if (!hasGraphviz) console.warn('Graphviz (`dot`) is not installed, so the tests that need it are skipped.');

(hasGraphviz ? test : test.skip)('Graphviz reads the whole pipeline, whatever the text', () => {
  const unit = fc.constantFrom(...'"\\\n\r\0\x1B{}[]<>;#/*+ 7aZé地🗺', '\uD800', 'graph');
  const texts = [
    ...NAMES.map(([title]) => title),
    '地"'.repeat(20_000),
    '🗺'.repeat(9000),
    ...fc.sample(fc.string({ unit }), SEEDED),
  ];
  const graphs = texts.map((text) =>
    dotOf(stateOf(specCreated(text, { goal: text }), cardCreated(1, { title: text }))),
  );
  const drawn = execFileSync('dot', ['-Tplain'], {
    input: [dotOf(stateOf()), ...graphs].join(''),
    encoding: 'utf8',
  });
  const counts = drawn
    .split(/^stop\n/m)
    .slice(0, -1)
    .map((graph) => [graph.match(/^node /gm).length, graph.match(/^edge /gm).length]);
  expect(counts).toEqual(Array(texts.length + 1).fill([13, 15]));
});
