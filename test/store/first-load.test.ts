import pg from 'pg';
import { sql } from '../support/database.js';
import { useServer } from '../support/server.js';

const api = useServer();

test('first loads that hold their connections keep no other project waiting', async () => {
  const files = { 'docs/tickets/T.md': '# Title' };
  const [warm, ...cold] = [await api.project(files), await api.project(files), await api.project(files)];
  for (const { slug } of cold) api.store.graphs.forget((await api.store.loaders.project.load(slug)).id);
  const ticket = (project) => project.ask('item(key: "T") { title }');
  const answer = { item: { title: 'Title' } };

  const holder = new pg.Client(api.databaseUrl);
  await holder.connect();
  await holder.query('BEGIN; LOCK item, link, run, placement, file_report');
  const loads = Promise.all(cold.map(ticket));
  try {
    const blocked =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    while ((await sql(api.databaseUrl, blocked)).length < 3);
    expect(await ticket(warm)).toEqual(answer);
  } finally {
    await holder.end();
  }
  expect(await loads).toEqual([answer, answer]);
});
