// A large first revision's items are written before its links are worked out.
import { commit } from '../../src/store/commit.js';
import { MANY_ITEMS } from '../../src/store/write-ahead.js';
import { sql } from '../support/database.js';
import { useServer } from '../support/server.js';

const api = useServer();

const headings = Array.from({ length: MANY_ITEMS + 1 }, (_, at) => `## R${at}\nText ${at}`);
const FILES = { 'docs/specs/s.md': `# S\n${headings.join('\n')}`, 'src/a.js': `// [[${'spec'}:s#r7]]` };

const idOf = async ({ slug }) => (await api.store.loaders.project.load(slug)).id;

/** The items as Postgres has them, and not as the server remembers them. */
async function stored(project) {
  api.store.graphs.forget(await idOf(project));
  return project.all('items', 'key title body');
}

test('a first sync that fails after that leaves nothing, and the next gives what a later sync would', async () => {
  const [first, later] = [await api.project(), await api.project({ 'docs/specs/s.md': '# S' })];
  await sql(api.databaseUrl, 'ALTER TABLE link ADD CONSTRAINT refused CHECK (false) NOT VALID');
  await expect(first.sync(FILES)).rejects.toThrow();
  await sql(api.databaseUrl, 'ALTER TABLE link DROP CONSTRAINT refused');
  const id = await idOf(first);
  const rows = `SELECT FROM item WHERE project_id = ${id} UNION ALL SELECT FROM file WHERE project_id = ${id}`;
  expect(await sql(api.databaseUrl, rows)).toEqual([]);

  await Promise.all([first.sync(), later.sync(FILES)]);
  const items = await stored(first);
  expect(items).toHaveLength(headings.length + 2);
  expect(items).toEqual(await stored(later));
  expect(await first.links()).toEqual(await later.links());
});

test('an item that changes or goes later in the same commit is stored as it ends up', async () => {
  const model = await api.project(FILES);
  const graph = await api.store.graphs.at(await api.store.loaders.project.load(model.slug), 1);
  const items = headings.map((_, at) => ({ ...graph.item(`requirement:s#r${at}`), bodyDigest: null }));
  const project = await api.project();
  await commit(api.store, {
    project: project.slug,
    actor: 'test',
    summarise: () => 'Add many',
    edit(draft, _client, ahead) {
      ahead.start(() => Promise.resolve());
      draft.apply({ items: { removed: [], added: items } });
      draft.apply({ items: { removed: items.slice(0, 2), added: [{ ...items[0], title: 'Changed' }] } });
    },
  });
  const titles = (await stored(project)).map(({ title }) => title);
  expect(titles.sort()).toEqual(['Changed', ...items.slice(2).map(({ title }) => title)].sort());
});
