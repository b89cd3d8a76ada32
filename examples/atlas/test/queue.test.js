import assert from 'node:assert/strict';
import test from 'node:test';
import { createQueue } from '../src/queue/queue.js';

test('urgent jobs come first, then older ones', () => {
  const queue = createQueue();
  for (const priority of [0, 5, 0, 0]) queue.submit({ priority });
  queue.cancel(3);
  assert.deepEqual([queue.take().id, queue.take().id, queue.take().id], [2, 1, 4]);
});

test('a repeated key is queued once', () => {
  const queue = createQueue();
  assert.equal(queue.submit({ key: 'tile-7' }), queue.submit({ key: 'tile-7' }));
});
