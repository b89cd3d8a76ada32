import { existsSync } from 'node:fs';
import { useTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';
import { useServer } from '../support/server.js';

const api = useServer();
const trk = useTrk();
const ALL = ['rmse', 'max_abs_error', 'correlation', 'classification_agreement', 'top_sites_overlap'];
const definition = (output, file, more = {}) =>
  JSON.stringify({
    output,
    reference: { file },
    top_sites: 2,
    metrics: Object.fromEntries(ALL.map((name) => [name, { min: -1 }])),
    ...more,
  });
const grid = (cells, header = 'xllcorner 0\nyllcorner 0\nNODATA_value -1') =>
  `ncols 3\nnrows 2\ncellsize 2\n${header}\n${cells}\n`;

test('metrics come from CSV, JSON and grids, and whatever cannot be measured fails', async () => {
  const repo = folder({
    'ref.csv': 'id;value\na;1\nb;2\nc;3,0\nd;4\n',
    'out.json': '[{"id":"d","v":2},{"id":"c","v":5},{"id":"b","v":2},{"id":"a","v":1}]',
    'ref.asc': grid('1 2 3\n4 -1 7'),
    'out.asc': grid('1 2 5\n2 9 -9999', 'xllcenter 1\nyllcenter 1'),
    'shifted.asc': grid('1 2 3\n4 5 6', 'xllcorner 8\nyllcorner 0'),
    'nan.json': '[1, 2, NaN, 4]',
    'flat.csv': '7\n7\n7\n7\n',
    'plain.json': '[1, 2, 3, 4]',
    'benchmarks/table.yaml': definition('out.json', 'ref.csv'),
    'benchmarks/grid.yaml': definition('out.asc', 'ref.asc'),
    'benchmarks/shifted.yaml': definition('shifted.asc', 'ref.asc'),
    'benchmarks/nan.yaml': definition('nan.json', 'plain.json'),
    'benchmarks/flat.yaml': definition('flat.csv', 'plain.json'),
    'benchmarks/crash.yaml': definition('plain.json', 'plain.json', { run: 'echo broken >&2; exit 3' }),
    'benchmarks/idle.yaml': definition('plain.json', 'plain.json', { run: 'true' }),
    'benchmarks/slow.yaml': definition('plain.json', 'plain.json', { run: 'sleep 600', timeout: 0.2 }),
    'benchmarks/never.yaml': 'run: touch ran',
  });
  const result = await trk(repo, 'bench', 'run', '--json');
  const ran = Object.fromEntries(result.json().benchmarks.map((each) => [each.name.slice(6), each]));
  const values = (name) => ran[name].runs[0].measurements.map(({ value }) => value);
  // 1 2 5 2 against 1 2 3 4: errors 0 0 2 2, covariance 3 over √(9 × 5), and c is a top site while b and d tie for the other place.
  const expected = [expect.closeTo(Math.SQRT2, 9), 2, expect.closeTo(3 / Math.sqrt(45), 9), 0.5, 0.75];
  expect([values('table'), values('grid')]).toEqual([expected, expected]);
  expect(values('nan')).toEqual([null, null, null, 0.75, null]);
  expect(values('flat').slice(2)).toEqual([null, 0, 0.5]);
  expect(Object.fromEntries(Object.entries(ran).map(([name, { shortfall }]) => [name, shortfall]))).toEqual({
    table: null,
    grid: null,
    nan: expect.stringContaining('rmse was not measured'),
    flat: 'correlation was not measured',
    shifted: expect.stringContaining('from (8, 0), but the reference has 3 × 2 cells of 2 from (0, 0)'),
    crash: expect.stringContaining('status 3: broken'),
    idle: '`true` did not write plain.json',
    slow: '`sleep 600` did not finish in 0.2 s',
  });
  expect([result.status, existsSync(repo.path('ran'))]).toEqual([1, false]);
});

test('a saved run is stale, in any database, once what it ran has changed, but not when only its bounds have', async () => {
  const repo = folder({ 'a.csv': '1\n2\n', 'benchmarks/b.yaml': definition('a.csv', 'a.csv') }, 'saved');
  expect(await trk(repo, 'bench', 'run', 'bench-b', '--save')).toMatchObject({ status: 0 });
  const stale = async (more) => {
    repo.write({ 'benchmarks/b.yaml': definition('a.csv', 'a.csv', more) });
    const project = await api.project(repo.root);
    return [
      (await project.item('bench-b', '... on Benchmark { latestRun { stale } }')).latestRun.stale,
      (await project.findings('STALE_RUN')).length,
    ];
  };
  expect([await stale({ metrics: { rmse: { max: 9 } } }), await stale({ data: 'other' })]).toEqual([
    [false, 0],
    [true, 1],
  ]);
});

test('a run that names no definition is stale when it is older than the last change, and runs make a trend', async () => {
  const run = (day, e) => ({ benchmark: 'bench-b', at: `2020-01-0${day}`, metrics: { e } });
  const project = await api.project({
    'benchmarks/b.yaml': 'metrics: { e: { max: 1 } }',
    'benchmarks/results/r.json': JSON.stringify([run(2, 3), run(1, 2), run(3, 1.5)]),
  });
  const state = () =>
    project.item('bench-b', '... on Benchmark { latestRun { stale } trends { values direction } }');
  expect(await state()).toEqual({
    latestRun: { stale: false },
    trends: [{ values: [2, 3, 1.5], direction: 'IMPROVING' }],
  });
  await project.sync({ 'benchmarks/b.yaml': 'op: other\nmetrics: { e: { max: 1 } }' });
  expect((await state()).latestRun).toEqual({ stale: true });
});

test('files that could be paired wrongly are refused, and an index or a first class is not taken for something else', async () => {
  const PAIRS = {
    pandas: [',0\n0,9\n1,1\n', ',0\n0,8\n1,2\n'],
    classes: ['water\nnone\nwood\nwood\n', 'urban\nlow\nwood\nwood\n'],
    commas: ['0,5\n1,5\n', '0,05\n1,05\n'],
    shape: ['1.0,2,3\n4,5,6\n', '1.0,2\n3,4\n5,6\n'],
    order: ['site,value\na,1\nb,2\n', 'site,value\nb,1\na,2\n'],
    empty: ['value\n1\nNA\nNA\n', 'value\n1\n2\n3\n'],
  };
  const files = Object.entries(PAIRS).flatMap(([name, [output, reference]]) => [
    [`${name}.csv`, output],
    [`${name}-ref.csv`, reference],
    [`benchmarks/${name}.yaml`, definition(`${name}.csv`, `${name}-ref.csv`)],
  ]);
  const { benchmarks } = (
    await trk(folder(Object.fromEntries(files), 'pairs'), 'bench', 'run', '--json')
  ).json();
  const outcomes = benchmarks.map(({ name, runs: [{ failures, measurements }] }) => [
    name.slice(6),
    failures[0] ?? [measurements[0].value, measurements[3].value],
  ]);
  expect(Object.fromEntries(outcomes)).toEqual({
    pandas: [1, 0],
    classes: [null, 0.5],
    commas: expect.stringContaining('decimal comma'),
    shape: expect.stringContaining('3 × 2 cells, but the reference has 2 × 3'),
    order: expect.stringContaining('`key`'),
    empty: expect.stringContaining('only 1 of the 3'),
  });
});
