import assert from 'node:assert/strict';
import test from 'node:test';
import { isDrawn } from '../src/layers/zoom.js';

test('both ends of the range are drawn', () => {
  const drawn = [3, 4, 8, 9].map((zoom) => isDrawn({ minZoom: 4, maxZoom: 8 }, zoom));
  assert.deepEqual(drawn, [false, true, true, false]);
});
