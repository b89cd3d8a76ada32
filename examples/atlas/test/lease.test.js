import assert from 'node:assert/strict';
import test from 'node:test';
import { lease, heartbeat } from '../src/queue/lease.js';

test('a job is held until its lease lapses', () => {
  const held = lease({}, 'w1', 0);
  assert.equal(lease(held, 'w2', 29), null);
  assert.equal(heartbeat(held, 'w1', 20).until, 50);
  assert.equal(heartbeat(held, 'w1', 30), null);
});
