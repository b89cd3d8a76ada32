import assert from 'node:assert/strict';
import test from 'node:test';
import { addVersion, resolve } from '../src/catalog/versions.js';

test('a name means its latest version', () => {
  const names = new Map();
  assert.deepEqual(
    ['a', 'b', 'b'].map((id) => addVersion(names, 'dem', id)),
    [1, 2, 2],
  );
  assert.deepEqual([resolve(names, 'dem'), resolve(names, 'dem', 1)], ['b', 'a']);
});
