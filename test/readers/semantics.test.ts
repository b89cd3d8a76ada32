import { sql } from '../support/database.js';
import { projectOn, serve, useServer } from '../support/server.js';

const api = useServer();

test("a format's flag does nothing in another format, or through the API", async () => {
  const project = await api.project({
    'docs/tickets/T.md':
      '---\nstatus: done\narchived: true\nkeel: { documents: [] }\nkb_tree: framework\n---\n# Findable',
  });
  await project.build({
    'ticket:api': { status: 'done', fields: { archived: true } },
    'requirement:proposed': { fields: { proposed: true } },
    'requirement:needless': { fields: { artifact_type: 'req', needs: [] } },
    'code:tagged': { fields: { covers: {} } },
  });
  expect((await project.findings()).map(({ check, key }) => `${check} ${key}`).sort()).toEqual([
    'ORPHAN_CODE code:tagged',
    'TICKET_CLOSED_WITHOUT_PROOF ticket:T',
    'TICKET_CLOSED_WITHOUT_PROOF ticket:api',
    'UNIMPLEMENTED_REQUIREMENT requirement:needless',
    'UNIMPLEMENTED_REQUIREMENT requirement:proposed',
  ]);
  expect(await project.ask('search(text: "findable") { totalCount }')).toEqual({ search: { totalCount: 1 } });
});

describe('flags that an earlier release kept in fields', () => {
  const FILES = {
    'openspec/specs/s/spec.md': '# S',
    'openspec/changes/archive/2026-01-01-old/proposal.md': '# Old',
    'doc/spec.md': '`req~built~1`\nNeeds: impl\n\n`req~half~1`\nNeeds: impl, utest\n',
    'src/a.js': '// [impl->req~built~1]\n// [impl->req~half~1]',
  };
  const answersOf = async (project) => [await project.states(), await project.findings()];

  test('still hold in its rows, and after a sync', async () => {
    const project = await api.project(FILES);
    const answers = await answersOf(project);
    expect(Object.values(answers[0])).toEqual(['IMPLEMENTED', 'UNPLANNED']);
    await sql(api.databaseUrl, 'UPDATE item SET semantics = NULL; DELETE FROM file');
    const server = await serve(api.databaseUrl);
    const reopened = projectOn(server, project.slug, project);
    const seen = [await answersOf(reopened), await reopened.sync().then(() => answersOf(reopened))];
    await server.close();
    expect(seen).toEqual([answers, answers]);
  });

  test('still hold when its client syncs', async () => {
    const current = await api.project(FILES);
    const send = (operation) =>
      api.client.send(
        JSON.parse(JSON.stringify(operation, (name, value) => (name === 'semantics' ? undefined : value))),
      );
    const earlier = projectOn({ ...api, client: { send } }, 'earlier', current);
    await earlier.sync();
    expect(await answersOf(earlier)).toEqual(await answersOf(current));
  });
});
