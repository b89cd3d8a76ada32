// [[ticket:T-011]] [[ticket:T-012]]. Writes what the benchmarks compare: node benchmarks/hill.js slope|exact|siting
import { mkdirSync, writeFileSync } from 'node:fs';
import { reclassify, weightedOverlay } from '../src/ops/overlay.js';
import { slope } from '../src/ops/terrain.js';

// A bell-shaped hill, whose slope is known exactly.
const [SIZE, CELL, HEIGHT, SPREAD] = [12, 30, 90, 150];
const distance = (x, y) => CELL * Math.hypot(x - 4.2, y - 6.4);
const height = (r) => HEIGHT * Math.exp(-(r * r) / (2 * SPREAD ** 2));
const exactSlope = (r) => (Math.atan((height(r) * r) / SPREAD ** 2) * 180) / Math.PI;
const grid = (of) =>
  Array.from({ length: SIZE }, (_, y) => Array.from({ length: SIZE }, (_, x) => of(distance(x, y))));

const measured = slope(grid(height), CELL);
const flatness = reclassify(measured, [
  [8, 4],
  [14, 2],
]);
const exposure = reclassify(grid(height), [
  [60, 0],
  [Infinity, 2],
]);
const grids = {
  slope: measured,
  exact: grid(exactSlope),
  siting: weightedOverlay([
    [flatness, 0.5],
    [exposure, 0.5],
  ]),
};

const name = process.argv[2];
const header = `ncols ${SIZE}\nnrows ${SIZE}\nxllcorner 0\nyllcorner 0\ncellsize ${CELL}\nNODATA_value -9999\n`;
mkdirSync('out', { recursive: true });
writeFileSync(
  `out/${name}.asc`,
  header + grids[name].map((row) => `${row.map((cell) => cell ?? -9999).join(' ')}\n`).join(''),
);
