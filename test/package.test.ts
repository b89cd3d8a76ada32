import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { ROOT } from './support/folders.js';

test('every locked dependency runs on the oldest Node that trk supports', () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const oldest = semver.minVersion(packages[''].engines.node);
  const tooNew = Object.entries(packages).filter(
    ([, { engines }]) => !semver.satisfies(oldest, engines?.node ?? '*'),
  );
  expect(tooNew.map(([path]) => path)).toEqual([]);
});
