import assert from 'node:assert/strict';
import test from 'node:test';
import { search } from '../src/catalog/search.js';

const scene = { tags: ['optical'], extent: [0, 0, 2, 2], day: '2026-05-01' };

test('every part of a search has to fit', () => {
  assert.deepEqual(search([scene], { tag: 'optical', box: [1, 1, 3, 3], from: '2026-05-01' }), [scene]);
  for (const miss of [{ tag: 'radar' }, { box: [3, 3, 4, 4] }, { to: '2026-04-30' }]) {
    assert.deepEqual(search([scene], miss), []);
  }
});
