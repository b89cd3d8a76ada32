import assert from 'node:assert/strict';
import test from 'node:test';
import { colourOf } from '../src/layers/ramp.js';

const stops = [
  [0, [0, 0, 0]],
  [10, [200, 100, 0]],
];

test('a colour lies between its stops', () => assert.deepEqual(colourOf(stops, 5), [100, 50, 0, 255]));
test('no data is transparent', () => assert.equal(colourOf(stops, null)[3], 0));
