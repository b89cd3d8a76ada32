import assert from 'node:assert/strict';
import test from 'node:test';
import { register } from '../src/catalog/store.js';

test('equal bytes are stored once', () => {
  const catalog = new Map();
  assert.equal(register(catalog, 'a', Buffer.from('scene')), register(catalog, 'b', Buffer.from('scene')));
});

test('an upload over the limit is refused', () => {
  assert.throws(() => register(new Map(), 'big', Buffer.alloc(50_000_001)), RangeError);
});
