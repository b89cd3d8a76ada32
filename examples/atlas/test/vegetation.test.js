// [[ticket:T-013]] [[capability:ops/ndvi]]
import assert from 'node:assert/strict';
import test from 'node:test';
import { ndvi, zonalMean, composite } from '../src/ops/vegetation.js';

test('cells with no data are left out', () => {
  assert.deepEqual(ndvi([3, 0], [1, 0]), [0.5, null]);
  assert.equal(zonalMean([1, null, 3, 9], ['a', 'a', 'a', 'b'], 'a'), 2);
  assert.deepEqual(
    composite([
      [0.2, null],
      [0.6, null],
    ]),
    [0.6, null],
  );
});
