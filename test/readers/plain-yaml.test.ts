import fc from 'fast-check';
import { plainYaml } from '../../src/readers/text/plain-yaml.js';
import { parseStrictly } from '../../src/readers/text/yaml.js';

const mostly = (usual, odd) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );

const word = mostly(
  [
    'a',
    'T-1',
    'two words',
    '0010',
    'q#retry',
    'geo:slope',
    'src/a.ts',
    '-5',
    '.5',
    'null',
    'né',
    '"x: y"',
    "'it'",
    "it's",
    'a - b',
  ],
  [
    ...'~-:?#&*!|>%@`,[]{}"\'\\\t\u00a0\u2028\u0085\ufeff',
    '',
    '""',
    "'a''b'",
    '"a\\n"',
    'a: b',
    'a:',
    'a #b',
    '---',
    '...',
    '<<',
    'a,b',
    'a]',
    '"a" b',
    '😀',
    'NULL',
    '&x a',
    '- a',
  ],
);
const gap = mostly([' '], ['', '  ']);
const name = mostly('a b c d e f g h due_by x-y'.split(' '), ['null', '<<', '1', 'a b', '"a"', '', '?']);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: word },
    fc.tuple(word, gap, word).map((parts) => parts.join('')),
    fc
      .tuple(fc.array(tie('value'), { maxLength: 3 }), gap)
      .map(([items, space]) => `[${items.join(`,${space}`)}]`),
    fc
      .array(fc.tuple(name, gap, tie('value')), { maxLength: 2 })
      .map((pairs) => `{ ${pairs.map(([key, space, each]) => `${key}:${space}${each}`).join(', ')} }`),
  ),
}));
const entry = fc.tuple(name, gap, value).map(([key, space, each]) => `${key}:${space}${each}`);
const indented = (indents, line) =>
  fc
    .tuple(mostly(indents, ['', ' ', '   ', '      ']), line, mostly([''], [' ', '\n']))
    .map((parts) => parts.join(''));
const listed = fc.tuple(gap, fc.oneof(value, entry)).map(([space, each]) => `-${space}${each}`);
const under = (line) =>
  fc.tuple(name, fc.array(line, { maxLength: 3 })).map(([key, lines]) => [`${key}:`, ...lines].join('\n'));
const block = fc.oneof(
  indented([''], entry),
  under(indented(['  '], entry)),
  under(indented([''], listed)),
  under(indented(['  '], listed)),
  under(
    fc.oneof(
      indented(['  '], listed),
      indented(['    '], entry),
      indented(
        ['  ', '    '],
        name.map((key) => `${key}:`),
      ),
      fc.constant(''),
    ),
  ),
);

const frontMatter = fc.array(block, { minLength: 1, maxLength: 3 }).map((blocks) => blocks.join('\n'));

const space = mostly(['', ' ', '\n', '\n  '], ['\n\n', '\n---\n', ' #\n', '\nb ']);
const spaced = (each) => fc.tuple(space, each, space).map((parts) => parts.join(''));
const { json } = fc.letrec((tie) => ({
  member: spaced(fc.oneof({ maxDepth: 2 }, { weight: 3, arbitrary: word }, tie('json'))),
  json: fc.oneof(
    fc.array(tie('member'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
    fc
      .array(fc.tuple(space, name, mostly(['"'], ['']), tie('member')), { maxLength: 2 })
      .map(
        (pairs) => `{${pairs.map(([lead, key, quote, each]) => `${lead}${quote}${key}${quote}:${each}`)}}`,
      ),
  ),
}));

test.each([
  ['front matter', frontMatter],
  ['JSON', json],
])('%s that is read without the YAML library is read as the library reads it, lines included', (_, texts) => {
  const outcomes = { read: 0, declined: 0 };
  const property = fc.property(texts, mostly(['\n'], ['', '\n\n', ': a', '\na']), (start, end) => {
    const text = start + end;
    const read = plainYaml(text, 2);
    outcomes[read ? 'read' : 'declined']++;
    if (read) expect(read).toEqual(parseStrictly(text, 2));
  });
  fc.assert(property, { seed: 3, numRuns: 4000 });
  expect(outcomes.read).toBeGreaterThan(700);
  expect(outcomes.declined).toBeGreaterThan(700);
});
