import { nineLayers } from '../../bench/repositories/nine-layers.js';
import { readChanges } from '../../src/workspace/changes.js';
import { readInParallel } from '../../src/workspace/parallel-reading.js';
import { findSourcesSteps } from '../../src/workspace/sources.js';
import { contentsOf } from '../../src/workspace/contents.js';
import { runSync } from '../../src/model/scheduler.js';
import { openWorkspace } from '../../src/workspace/workspace.js';
import { folder } from '../support/folders.js';
import { availableParallelism } from 'node:os';

const padding = Array.from({ length: 20 }, (_, at) => [`docs/${at}.md`, 'Words.\n'.repeat(7000)]);
const repo = folder({
  ...Object.fromEntries([...nineLayers(3000, 1), ...padding]),
  'docs/tickets/broken.md': '---\n[',
});

(availableParallelism() > 1 ? test : test.skip)(
  'what another thread reads is what this one would',
  async () => {
    const workspace = openWorkspace(repo.root);
    const [own, hashes] = [new Map(), new Map()];
    const contents = contentsOf(workspace.tree.files, own);
    const sources = runSync(findSourcesSteps(workspace, contents));
    const paths = [...sources.paths];
    const namedBySymbol = new Set(paths.filter((_, at) => at % 2 === 0));
    const read = (path) => sources.at(path, contents, namedBySymbol.has(path)).read();

    // This thread waits at its first file until the others have read all the rest.
    let [left, release] = [paths.length - 1];
    const othersDone = new Promise((resolve) => (release = resolve));
    const results = await readInParallel(workspace, {
      paths,
      namedBySymbol,
      hashes,
      read: (path) => othersDone.then(() => read(path)),
      finish: (result) => (--left === 0 && release(), result),
    });

    for (const [at, path] of paths.entries()) expect(results[at]).toEqual(await read(path));
    expect([...hashes].filter(([path, hash]) => own.get(path) !== hash)).toEqual([]);
    expect(hashes.size).toBeGreaterThanOrEqual(paths.length - 1);
  },
);

test('the fingerprints of a large first reading are those that the next one works out', async () => {
  const { files } = await readChanges(openWorkspace(repo.root), new Map());
  const known = new Map(files.map(({ path, fingerprint }) => [path, fingerprint]));
  expect(known.size).toBeGreaterThan(1000);
  expect(await readChanges(openWorkspace(repo.root), known)).toMatchObject({ files: [], removed: [] });
});
