// [[ticket:T-012]] [[capability:ops/geo:weighted_overlay]]
import assert from 'node:assert/strict';
import test from 'node:test';
import { reclassify, weightedOverlay } from '../src/ops/overlay.js';

test('scores are weighed cell by cell', () => {
  const flatness = reclassify([[2, 20, null]], [[5, 4]]);
  assert.deepEqual(
    weightedOverlay([
      [flatness, 0.5],
      [[[2, 2, 2]], 0.5],
    ]),
    [[3, 1, null]],
  );
});

test('weights have to sum to 1', () => assert.throws(() => weightedOverlay([[[[1]], 0.4]]), RangeError));
