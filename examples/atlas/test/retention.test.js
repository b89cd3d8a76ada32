import assert from 'node:assert/strict';
import test from 'node:test';
import { removable } from '../src/catalog/retention.js';

test('an expired input of a kept artifact stays', () => {
  const [input, stray] = [{ expires: '2026-01-01' }, { expires: '2026-02-01' }];
  assert.deepEqual(removable([input, stray, { inputs: [input] }], '2026-06-01'), [stray]);
});
