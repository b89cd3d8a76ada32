import assert from 'node:assert/strict';
import test from 'node:test';
import { validate } from '../src/layers/validate.js';

test('a layer is opaque unless it says otherwise', () => {
  assert.equal(validate({ name: 'relief', source: 'dem' }).opacity, 1);
});

test('all faults are reported together', () => {
  assert.throws(() => validate({ name: 'relief', opacity: 2 }), /source is missing; opacity/);
});
