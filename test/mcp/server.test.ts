import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { runTrk, useTrk } from '../support/cli.js';
import { EXAMPLE, folder, ROOT } from '../support/folders.js';
import { LIBRARY } from '../support/library.js';
import { serve, useServer } from '../support/server.js';

const { env } = useTrk();
const api = useServer();
const clients = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));

/** The SDK's own client, on the built command, with any `env` of the repository's. */
async function agentIn(repo, ...args) {
  const client = new Client({ name: 'test', version: '1' });
  clients.push(client);
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [join(ROOT, 'dist/cli/main.js'), 'mcp', ...args],
      cwd: repo.root,
      env: { ...process.env, ...env, ...repo.env },
      stderr: 'ignore',
    }),
  );
  const call =
    (failing) =>
    async (name, input = {}) => {
      const { content, isError = false } = await client.callTool({ name, arguments: input });
      const text = content.map((block) => block.text).join('\n');
      expect({ text, isError }).toEqual({ text, isError: failing });
      return text;
    };
  return { client, ask: call(false), refusal: call(true), tools: (await client.listTools()).tools };
}

const CREATE = `mutation Make($project: String!) {
  createItem(input: { project: $project, kind: "ticket", key: "ticket:API-1", title: "Made", status: "backlog" }) { item { key } }
}`;

test('each tool that it lists answers, and only reads', async () => {
  const { ask, refusal, tools } = await agentIn(folder(EXAMPLE));
  const calls = {
    search: [
      { text: 'retry', kinds: ['requirement'], limit: 1 },
      /#retry "Retries" docs\/specs\/queue-system.md:\d+\n.*\n… and \d+ more/,
    ],
    show: [{ key: 'T-014' }, /- this implements requirement:queue-system#retry/],
    triage: [{ text: 'Add jitter to retries' }, /^NON_TRIVIAL[^]*adr:0005/],
    context: [{ ticket: 'T-014' }, /max_attempts is 3[^]*> The first retry waits one second/],
    trace: [{ key: 'src/queue/retry.js' }, /- 1 ticket:T-014[^]*market:carbon[^]*Downstream: nothing/],
    coverage: [{}, /^27 of 35 requirements are covered \(77%\)[^]*spec:layer-spec 6\/8/],
    readiness: [{}, /UC-002 "Carbon MRV" \[not ready, 87%\] lacks admin-boundaries/],
    suggest: [{ key: 'queue-system#retry' }, /lacks code[^]*lacks a test[^]*That was the last/],
    next: [{}, /^WORK[^]*ticket:T-01\d/],
    schema: [{ name: 'Project.search' }, /- text: String!\. Words/],
    query: [
      { document: 'query ($project: String!) { project(slug: $project) { revision } }' },
      /^{"project":{"revision":1}}$/,
    ],
  };
  expect(tools.map(({ name }) => name)).toEqual(Object.keys(calls));
  expect(tools.filter(({ annotations }) => !annotations.readOnlyHint)).toEqual([]);
  for (const [name, [input, answer]] of Object.entries(calls)) expect(await ask(name, input)).toMatch(answer);
  expect(await ask('coverage', { spec: 'queue-system' })).toMatch(/^9 of 15/);
  expect(await ask('readiness', { useCase: 'UC-002' })).toContain('admin-boundaries: not provided');
  expect(await ask('readiness', { useCase: 'UC-004' })).toMatch(
    /Needs met, by category:\n[^]*- benchmarks 1\/2/,
  );

  expect(await refusal('query', { document: CREATE })).toMatch(/^FORBIDDEN.*--write/);
  const both = `query Look { __typename } ${CREATE}`;
  expect(await refusal('query', { document: both, operation: 'Make' })).toMatch(/^FORBIDDEN/);
  expect(await refusal('query', { document: both })).toContain('name one of them');
  expect(await refusal('query', { document: 'subscription { x }' })).toContain('no single answer');
  expect(await refusal('query', { document: '{ nope }' })).toMatch(/Cannot query field[^]*`schema`/);
  expect(await refusal('transition', { key: 'T-016', action: 'start' })).toContain('not found');
  expect(await refusal('next', { agent: 'a', claim: true })).toContain('claim');
  expect(await refusal('show', { key: 'API-1' })).toMatch(/^NOT_FOUND[^]*`search`/);
}, 60_000);

test('it answers from the files as they are now, and says when one cannot be read', async () => {
  const repo = folder({}, 'live');
  const { ask, refusal } = await agentIn(repo);
  expect(await refusal('coverage')).toMatch(/^UNRECOGNISED_FOLDER/);
  repo.write({ 'docs/specs/a.md': '# A\n\n## One' });
  expect(await ask('coverage')).toMatch(/^0 of 1 /);
  repo.write({ 'docs/specs/a.md': `# A\n\n## One\n\n## Two\n\n${'long '.repeat(9000)}` });
  expect(await ask('coverage')).toMatch(/^0 of 2 /);
  const document = 'query ($project: String!) { project(slug: $project) { item(key: "a#two") { body } } }';
  expect(await ask('query', { document })).toMatch(/\n… cut at 30000 of \d+ characters/);
  repo.write({ 'docs/specs/a.md': '---\nstatus: [\n---\n' });
  expect(await ask('coverage')).toMatch(/^0 of 2 [^]*Warning[^]*docs\/specs\/a.md cannot be read/);
});

test('with --url it asks that server, and sends it no files', async () => {
  const project = await api.project({ 'docs/specs/a.md': '# A\n\n## One' });
  project.write({ 'docs/specs/b.md': '# B\n\n## Two' });
  const { ask } = await agentIn(project, '--url', api.url, '--project', project.slug);
  expect(await ask('coverage')).toMatch(/^0 of 1 /);
});

test('with --url it sends TRK_TOKEN, and may do what that token may', async () => {
  const project = await api.project({ 'docs/specs/a.md': '# A\n\n## One' });
  const shared = await serve(api.databaseUrl, { auth: true });
  const agentWith = (TRK_TOKEN) =>
    agentIn({ ...folder({}), env: { TRK_TOKEN } }, '--url', shared.url, '--project', project.slug, '--write');
  const tokenFor = async (role) =>
    (
      await api.data(`mutation {
        createToken(input: { name: "agent", grants: { project: "${project.slug}", role: ${role} } }) { secret token { id } }
      }`)
    ).createToken;
  try {
    expect(await (await agentWith('')).refusal('coverage')).toMatch(/^UNAUTHENTICATED/);

    const reader = await agentWith((await tokenFor('READER')).secret);
    expect(await reader.ask('coverage')).toMatch(/^0 of 1 /);
    expect(await reader.refusal('query', { document: CREATE })).toMatch(/^FORBIDDEN.*writer role/);

    const { secret, token } = await tokenFor('WRITER');
    const writer = await agentWith(secret);
    expect(await writer.ask('query', { document: CREATE })).toContain('ticket:API-1');
    expect((await project.ask('commits(first: 1) { nodes { actor } }')).commits.nodes).toEqual([
      { actor: 'agent' },
    ]);
    await api.data(`mutation { revokeToken(id: "${token.id}") { id } }`);
    expect(await writer.refusal('coverage')).toMatch(/^UNAUTHENTICATED.*revoked/);
  } finally {
    await shared.close();
  }
}, 60_000);

test('standard output holds only the protocol, and what was asked before the end of input is answered', async () => {
  const repo = folder({ 'docs/specs/a.md': '# A', 'docs/specs/b.md': '---\n[\n---\n' }, 'piped');
  const clientInfo = { name: 'test', version: '1' };
  const input = [
    { id: 1, method: 'initialize', params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo } },
    { id: 2, method: 'tools/call', params: { name: 'show', arguments: { key: 'spec:a' } } },
  ].map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\nnot JSON\n`);
  const { status, stdout } = await runTrk(['mcp'], { cwd: repo.root, env, input: input.join('') });
  const answers = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([status, answers.map(({ id }) => id)]).toEqual([0, [1, 2]]);
  expect(answers[1].result.content[0].text).toMatch(/^spec:a "A"/);
});

test('with --write it claims work, moves it through the gates, and runs mutations', async () => {
  const ticket = '---\nstatus: todo # soon\n---\n# Do it\n\n## Acceptance Criteria\n\n- [ ] It is done\n';
  const repo = folder({ 'docs/tickets/T-1.md': ticket }, 'written');
  const { ask, refusal, tools } = await agentIn(repo, '--write');
  expect(tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name)).toEqual([
    'next',
    'transition',
    'link',
    'query',
  ]);
  expect(await ask('next', { agent: 'one', claim: true })).toContain('ticket:T-1');
  expect(await ask('next', { agent: 'two' })).toMatch(/^EMPTY/);

  expect(await ask('transition', { key: 'T-1', action: 'start' })).toContain('backlog → in-progress');
  const started = ticket.replace('todo', 'in progress');
  expect(repo.read('docs/tickets/T-1.md').replace(/\w+_at: .*\n/g, '')).toBe(started);
  expect(await refusal('transition', { key: 'T-1', action: 'submit' })).toMatch(
    /^GATE_FAILED[^]*T-1#1 is not ticked[^]*To recover/,
  );
  expect(await refusal('transition', { key: 'T-1', action: 'accept', human: true })).toContain('human');
  expect(await refusal('transition', { key: 'T-9', action: 'start' })).toMatch(/^NOT_FOUND/);

  expect(await ask('query', { document: CREATE })).toContain('ticket:API-1');
  await ask('transition', { key: 'API-1', action: 'start' });
  expect(await ask('show', { key: 'API-1' })).toMatch(/\[in.progress\]/);
}, 60_000);

test('an agent traces a feature: it reads candidates, and records its verdict with the reason', async () => {
  const repo = folder(LIBRARY, 'traced');
  const { client, ask } = await agentIn(repo, '--write');
  const { messages } = await client.getPrompt({ name: 'trace_feature', arguments: { feature: 'library' } });
  expect(messages[0].content.text).toMatch(/"library"[^]*Call `link`/);
  const first = await ask('suggest', { key: 'library', limit: 1 });
  expect(first).toMatch(/- src\/loans.py::renew_loan[^]*> def renew_loan/);
  const link = { key: 'library#renew-a-loan', path: 'src/loans.py', symbol: 'renew_loan' };
  await ask('link', { ...link, verdict: 'accept', reason: 'It counts\trenewals.' });
  expect(repo.read('trk.links')).toMatch(/\taccepted\t.+\tIt counts\\trenewals.\n/);
  expect(await ask('coverage')).toMatch(/^1 of 4/);
  expect(await ask('suggest', { key: 'library', limit: 1, after: /after: (\S+)/.exec(first)[1] })).toMatch(
    /lacks a test/,
  );
});
