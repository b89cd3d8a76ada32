import { PassThrough } from 'node:stream';
import { backUp, restore } from '../../src/store/backup.js';
import { useTrk } from '../support/cli.js';
import { projectOn, useServer } from '../support/server.js';
import { commandFor, covers, repository, SPEC } from './support.js';

const api = useServer();
const local = useTrk();

/** The same paths in both, which cover one requirement each. */
function repositories() {
  const [specs, code] = [repository('specs'), repository('code')];
  specs.commit({ ...SPEC, 'src/x.js': covers('a'), 'src/x.test.js': covers('a') });
  code.git('checkout', '-b', 'master');
  code.commit({ 'src/x.js': covers('b'), 'src/x.test.js': covers('b') });
  return { specs, code };
}

test('a source owns its own files and results, and covers the requirements of another repository', async () => {
  const [{ specs, code }, trk, project] = [repositories(), commandFor(api, 'both'), projectOn(api, 'both')];
  await Promise.all([trk(specs, 'sync'), trk(code, 'sync --source api')]);
  code.write({ 'junit.xml': '<testsuite><testcase name="works" file="src/x.test.js"/></testsuite>' });
  await trk(code, 'results junit.xml --source api');
  expect(await project.states()).toEqual({ 's#a': 'IMPLEMENTED', 's#b': 'VERIFIED' });

  specs.commit({ 'src/x.js': null });
  await trk(specs, 'sync');
  code.git('checkout', '-b', 'trial');
  code.commit({ 'src/x.js': null, 'src/y.js': '' });
  await trk(code, 'sync', { TRK_SOURCE: 'api' });
  expect(await project.keys('code')).toEqual(['code:api/src/x.js']);
  expect(await projectOn(api, 'both@trial').keys('code')).toEqual(['code:api/src/y.js']);

  const backup = new PassThrough({ highWaterMark: 2 ** 24 });
  await backUp(api.store, 'both', backup);
  await restore(api.store, backup, 'copy');
  const owners = 'fingerprints(source: "api") repositories { source trackedBranch }';
  expect(await projectOn(api, 'copy').ask(owners)).toEqual({
    ...(await project.ask(owners)),
    repositories: [
      { source: null, trackedBranch: 'main' },
      { source: 'api', trackedBranch: 'master' },
    ],
  });
});

test("no repository can replace another's files", async () => {
  const project = await api.project({ ...SPEC, 'api/x.js': '' });
  const refusal = async (source, path) =>
    (await project.refusal('syncFiles', { expectedSyncCount: 1, source, files: [], removed: [path] }))
      .message;
  expect(await refusal('api', 'api/x.js')).toContain("belongs to the project's own repository");
  expect(await refusal('api', 'docs/specs/s.md')).toContain('start with "api/"');
  expect(await refusal('../up', 'x')).toContain('cannot name a source');
});

test("a local report in a source's folder syncs it as that source", async () => {
  const { specs, code } = repositories();
  code.write({ 'docs/tickets/T.md': '# T' });
  await local(specs, 'sync');
  await local(code, 'sync', '--project', 'specs', '--source', 'api');
  code.write({ src: null });
  expect((await local(code, 'coverage', '--json')).json()).toMatchObject({
    project: 'specs',
    total: 2,
    covered: 1,
  });
});
