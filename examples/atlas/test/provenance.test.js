import assert from 'node:assert/strict';
import test from 'node:test';
import { derive, ancestry } from '../src/catalog/provenance.js';

test('a shared ancestor is listed once', () => {
  const dem = { id: 'dem' };
  const inputs = [derive({ id: 'slope' }, 'slope', [dem]), derive({ id: 'aspect' }, 'aspect', [dem])];
  const ids = ancestry(derive({ id: 'score' }, 'overlay', inputs)).map(({ id }) => id);
  assert.deepEqual(ids, ['slope', 'aspect', 'dem']);
});
