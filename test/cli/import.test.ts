import { useTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';

const trk = useTrk();

test('a team with only a spreadsheet gets a project, unless the run is dry or strict', async () => {
  const desk = folder({ 'plan.csv': 'Nr;Was\n0010;Sign in\n;Stray\n' });
  const run = (...more) =>
    trk(desk, 'import', 'plan.csv', '-p', 'plan', '--kind', 'requirement', '--map', 'Was=title', ...more);
  expect(await run('--dry-run')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /Would create 1 requirement\n {2}requirement:0010[^]*plan.csv:3 {2}It has no id/,
    ),
  });
  expect(await run('--dry-run', '--kind', 'tikcet')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('tikcet'),
  });
  expect(await run('--strict')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Nothing was imported'),
  });
  expect((await run('--json')).json()).toMatchObject({
    project: 'plan',
    revision: 1,
    created: 1,
    skipped: 1,
  });
});
