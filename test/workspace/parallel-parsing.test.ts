import { nineLayers } from '../../bench/repositories/nine-layers.js';
import { parseSource } from '../../src/readers/symbols/parse.js';
import { readChanges } from '../../src/workspace/changes.js';
import { ParallelParser } from '../../src/workspace/parallel-parsing.js';
import { openWorkspace } from '../../src/workspace/workspace.js';
import { folder } from '../support/folders.js';

const files = [...nineLayers(1500, 1)];
const sources = [
  ...files.filter(([path]) => path.endsWith('.ts')),
  ['broken.ts', 'function ('],
  ['pump.feature', '@REQ-1\nFeature: Pump\n  Scenario: Starts\n'],
].map(([path, text]) => ({ path, text, mayHoldTests: !path.startsWith('src') }));

test('what another thread parses is what this one would', async () => {
  const parser = new ParallelParser(1);
  const outlines = sources.map(parser.parse);
  // This thread parses nothing before `finish`, so these have come from the other.
  await Promise.all(outlines.slice(-50));
  await parser.finish();
  expect(await Promise.all(outlines)).toEqual(await Promise.all(sources.map(parseSource)));
});

test('a fault in a thread loses no other outline, and reaches whoever asked', async () => {
  const parser = new ParallelParser(1);
  const first = sources.slice(0, 3).map(parser.parse);
  // It is long enough to start the thread, and so is in its first batch.
  const fault = parser
    .parse({ path: 'no.grammar', text: ' '.repeat(600_000), mayHoldTests: false })
    .catch((error) => error);
  const rest = sources.slice(3, 60).map(parser.parse);
  await parser.finish();
  expect(await fault).toBeInstanceOf(TypeError);
  expect(await Promise.all([...first, ...rest])).toEqual(
    await Promise.all(sources.slice(0, 60).map(parseSource)),
  );
});

test('the fingerprints of a large first reading are those that the next one works out', async () => {
  const { root } = folder({ ...Object.fromEntries(files), 'docs/tickets/broken.md': '---\n[' });
  const reading = await readChanges(openWorkspace(root), new Map());
  const known = new Map(reading.files.map(({ path, fingerprint }) => [path, fingerprint]));
  expect(known.size).toBeGreaterThan(700);
  expect(await readChanges(openWorkspace(root), known)).toMatchObject({ files: [], removed: [] });
});
