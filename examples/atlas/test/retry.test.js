import assert from 'node:assert/strict';
import test from 'node:test';
import { waitAfter, fail } from '../src/queue/retry.js';

test('waits double up to a minute', () => assert.deepEqual([1, 2, 3, 9].map(waitAfter), [1, 2, 4, 60]));

// [[claim:max_attempts=5]]
test('the fifth failure sets a job aside', () => {
  assert.equal(fail({ attempts: 3 }, 'timeout').dead, undefined);
  assert.deepEqual(fail({ attempts: 4 }, 'timeout'), { attempts: 5, dead: true, error: 'timeout' });
});
