import { execFile } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { useTrk } from '../../support/cli.js';
import { folder, ROOT } from '../../support/folders.js';
import { useServer } from '../../support/server.js';
import { trkIn } from './command.js';

const [api, trk] = [useServer(), useTrk()];

test('guidance alone leads a new board from a bearing to a done epic', async () => {
  const repo = await api.project();
  repo.write({ '.gitignore': '*.log\n', 'renew.js': 'console.log(14 + 7);\n' });
  const run = (command) => trkIn(api, repo, ...command.split(' ').slice(1));
  /** What a person does between commands: writes the prose, and chooses how a criterion is proved. */
  const author = (path) =>
    repo.write({
      [path]: repo
        .read(path)
        .replaceAll('TODO: ', '')
        .replace('- [ ] Proceed', '- [x] Proceed')
        .replaceAll('- [ ] [SRS', '- [x] [SRS')
        .replace('verify: manual, SRS-01', 'verify: node renew.js == 21, SRS-01')
        .replace(/<!--\nFor a lesson.*\n([^]*?)-->/, (_, unit) =>
          unit.replace(/(Insight|Suggested Action)\*\* \| /g, '$&Count the days'),
        ),
    });

  await run('trk init --keel');
  await repo.sync();
  const taken = [];
  for (let command = 'trk bearing new renewals'; command && taken.length < 20;) {
    taken.push(command.replace(/ (\w+:)?[0-9A-Za-z]{9}\b/, ''));
    const { guidance = {}, paths = [], status, step, item } = await run(command);
    expect({ command, status }).toEqual({ command, status: 0 });
    expect(Object.keys(guidance).length).toBeLessThan(2);
    paths.filter((path) => path.endsWith('.md')).forEach(author);
    await repo.sync();
    // `show` says what is left to write, and has no step of its own. That is written now.
    command =
      step ??
      (item && (await repo.item(item.key, 'guidance { nextStep { command } }')).guidance?.nextStep.command);
  }
  expect(taken.slice(1).map((command) => command.slice('trk '.length))).toEqual([
    'bearing show',
    'bearing survey',
    'bearing show',
    'bearing assess',
    'bearing show',
    'bearing lay',
    'voyage new --epic',
    'story new --voyage',
    'audit',
    'voyage plan',
    'story start',
    'story reflect',
    'audit',
    'verify run',
    'story submit',
    'story accept --human',
  ]);

  expect(await run('trk doctor')).toMatchObject({ findings: [], gate: { passed: true } });
  const [epic] = readdirSync(repo.path('.keel/epics'));
  const { item } = await run(`trk audit ${epic}`);
  expect(item).toMatchObject({
    title: 'Renewals',
    stage: 'done',
    voyages: [
      {
        stage: 'done',
        requirements: [{ state: 'VERIFIED' }, { state: 'VERIFIED' }],
        stories: [{ knowledge: [expect.any(String)] }],
      },
    ],
  });
  const voyage = `.keel/epics/${epic}/voyages/${item.voyages[0].key.slice('voyage:'.length)}`;
  expect(repo.read(`${voyage}/COMPLIANCE_REPORT.md`)).toContain('| SRS-NFR-01 | VERIFIED |');
  expect(repo.read(`${voyage}/KNOWLEDGE.md`)).toContain('Count the days');
});

test('a step runs in a shell as printed, from wherever the command was given', async () => {
  const repo = folder({}, "it's new");
  const bin = folder({ trk: `#!/bin/sh\nexec "${process.execPath}" "${ROOT}/dist/cli/main.js" "$@"\n` });
  chmodSync(bin.path('trk'), 0o755);
  const { stdout } = await trk(bin, '-C', repo.root, 'adr', 'new', 'Use Postgres');
  const env = { ...process.env, ...trk.env, PATH: `${bin.root}:${process.env.PATH}` };
  const shown = await promisify(execFile)('sh', ['-c', /^Next: (.*)$/m.exec(stdout)[1]], {
    cwd: bin.root,
    env,
  });
  expect(shown.stdout).toContain('docs/decisions/0001-use-postgres.md still has a placeholder');
});
