// A large request is parsed and checked in turns with others. It has to mean what it would if taken in at once.
import fc from 'fast-check';
import {
  coerceInputValue,
  getNullableType,
  isInputObjectType,
  isListType,
  isRequiredInputField,
} from 'graphql';
import { coerce } from '../../src/api/execution/coercion.js';
import { parseJsonSteps } from '../../src/api/execution/large-bodies.js';
import { schema } from '../../src/api/schema/index.js';
import { runSync } from '../../src/model/scheduler.js';
import { useServer } from '../support/server.js';

const api = useServer();

async function post(body) {
  const response = await fetch(api.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  return { status: response.status, ...(await response.json()) };
}

test('JSON that is parsed in pieces gives what JSON.parse does, or fails where that does', () => {
  const outcome = (parse) => {
    try {
      return JSON.stringify([parse()]);
    } catch (error) {
      return error.name;
    }
  };
  const text = fc.string({ unit: fc.constantFrom(...'[]{},:"\\ aé😀') });
  const value = fc.anything({
    key: fc.oneof(text, fc.constant('__proto__')),
    values: [text, fc.integer(), fc.constant(null)],
    maxDepth: 3,
  });
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'[]{},:"\\ ')), {
    maxLength: 2,
  });
  const outcomes = fc
    .sample(fc.tuple(fc.array(value), value, damage, fc.integer({ min: 1, max: 9 })), {
      seed: 5,
      numRuns: 4000,
    })
    .map(([list, other, edits, size]) => {
      const bytes = Buffer.from(
        edits.reduce(
          (json, [at, cut, put]) =>
            json.slice(0, at % json.length) + put + json.slice((at % json.length) + cut),
          JSON.stringify({ list, other }),
        ),
      );
      const json = bytes.toString();
      const expected = outcome(() => JSON.parse(json));
      expect({ json, outcome: outcome(() => runSync(parseJsonSteps(bytes, size))) }).toEqual({
        json,
        outcome: expected,
      });
      return expected === 'SyntaxError';
    });
  expect(new Set(outcomes).size).toBe(2);
  for (const json of ['[1,2,]', '[1,,2]', '[,1,2]', '[1,2}', '{[1,2]:3}'])
    expect(() => runSync(parseJsonSteps(Buffer.from(json), 1))).toThrow(/JSON|comma/);
});

test('every input type is coerced as graphql-js does it, or refused where that refuses', () => {
  const leaves = { String: 'a', ID: 1, Int: 1, Float: 0.5, Boolean: true, DateTime: '2026-01-01T00:00:00Z' };
  const valuesOf = (type, depth) => {
    const bare = getNullableType(type);
    const odd = fc.constantFrom(null, undefined, 'a', 1.5, [], {}, { unknown: 1 });
    if (depth === 5) return odd;
    const right = isListType(bare)
      ? fc.oneof(
          fc.array(valuesOf(bare.ofType, depth + 1), { maxLength: 2 }),
          valuesOf(bare.ofType, depth + 1),
        )
      : isInputObjectType(bare)
        ? fc.record(
            mapFields(bare, (field) => valuesOf(field.type, depth + 1)),
            {
              requiredKeys: Object.values(bare.getFields())
                .filter(isRequiredInputField)
                .map(({ name }) => name),
            },
          )
        : fc.constant(leaves[bare.name] ?? bare.getValues?.()[0].name ?? { a: [1] });
    return fc.oneof({ weight: 30, arbitrary: right }, odd);
  };
  const mapFields = (type, make) =>
    Object.fromEntries(Object.values(type.getFields()).map((field) => [field.name, make(field)]));
  const outcome = (work) => {
    try {
      return { value: work() };
    } catch {
      return 'refused';
    }
  };
  const outcomes = Object.values(schema.getTypeMap())
    .filter(isInputObjectType)
    .flatMap((type) =>
      fc.sample(valuesOf(type, 0), { seed: 3, numRuns: 40 }).map((value) => {
        const expected = outcome(() => coerceInputValue(value, type));
        expect([type.name, value, outcome(() => coerce(value, type))]).toEqual([type.name, value, expected]);
        return expected === 'refused';
      }),
    );
  expect(new Set(outcomes).size).toBe(2);
});

test('a large body keeps its text whole, and a broken one is refused as a small one is', async () => {
  const project = await api.project();
  const items = Array.from({ length: 600 }, (_, n) => ({
    key: `note:${1000 + n}`,
    title: 'N',
    body: `${n} "],\\ é😀`.repeat(100),
  }));
  const body = JSON.stringify({
    query: 'mutation ($input: BatchInput!) { batch(input: $input) { revision } }',
    variables: {
      input: {
        project: project.slug,
        steps: items.map((item) => ({ createItem: { kind: 'note', ...item } })),
      },
    },
  });
  expect(body.length).toBeGreaterThan(500_000);
  const { errors, status } = await post(body.slice(0, -1));
  expect({ status, message: errors[0].message }).toEqual({
    status: 400,
    message: (await post('{"a":[1]')).errors[0].message,
  });
  expect(await post(body)).toEqual({ status: 200, data: { batch: { revision: 1 } } });
  expect(await project.all('items', 'key title body')).toEqual(items);
});

test('a large sync stores what small ones do, and is refused in the same words', async () => {
  const files = Array.from({ length: 300 }, (_, n) => ({
    path: `${n}.md`,
    fingerprint: 'f',
    items: [{ key: `ticket:${n}`, title: 'T', line: 1, ...(n % 2 && { status: 'done', fields: { n } }) }],
    ...(n % 3 && { links: [{ from: `ticket:${n}`, type: 'depends_on', to: `${n - 1}`, line: 2 }] }),
    ...(n === 7 && { runs: [{ subject: 'benchmark:b', at: '2026-01-01T00:00:00Z', metrics: { m: 1 } }] }),
  }));
  const [whole, halves] = [await api.project(), await api.project()];
  await whole.mutate('syncFiles', { expectedSyncCount: 0, files });
  await halves.mutate('syncFiles', { expectedSyncCount: 0, files: files.slice(0, 150) });
  await halves.mutate('syncFiles', { expectedSyncCount: 1, files: files.slice(150) });
  const stored = async (project) => [
    await project.all('items', 'key status phase fields body'),
    await project.links(),
    await project.findings(),
  ];
  expect(await stored(whole)).toEqual(await stored(halves));
  expect(await whole.links()).toHaveLength(200);

  for (const odd of [
    { line: 'one' },
    { colour: 'red' },
    { phase: 'LOST' },
    { fields: [] },
    { title: null },
  ]) {
    const bad = {
      path: 'bad.md',
      fingerprint: 'f',
      items: [{ key: 'ticket:bad', title: 'T', line: 1, ...odd }],
    };
    const refusal = (rest) => whole.refusal('syncFiles', { expectedSyncCount: 1, files: [bad, ...rest] });
    expect(await refusal(files)).toEqual(await refusal([]));
  }
  expect(await whole.refusal('syncFiles', { expectedSyncCount: 0, files })).toMatchObject({
    code: 'SYNC_CONFLICT',
  });
});
