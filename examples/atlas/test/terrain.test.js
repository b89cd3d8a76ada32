// [[ticket:T-011]] [[capability:ops/geo:slope]] [[capability:ops/geo:aspect]]
import assert from 'node:assert/strict';
import test from 'node:test';
import { slope, aspect } from '../src/ops/terrain.js';

const risingEast = Array.from({ length: 3 }, () => [0, 10, 20]);

test('a plane that rises one in one slopes at 45 degrees', () =>
  assert.equal(slope(risingEast, 10)[1][1], 45));
test('it faces downhill', () => assert.equal(aspect(risingEast, 10)[1][1], 270));
