// Written ahead of its code, so it fails. Run it with `node --test acceptance/progress.spec.js`.
import assert from 'node:assert/strict';
import test from 'node:test';
import { createQueue } from '../src/queue/queue.js';

// [[requirement:queue-system#progress]]
test('a job that has not started has made no progress', () => {
  const queue = createQueue();
  assert.equal(queue.progress?.(queue.submit({})), 0);
});
