import { execFileSync } from 'node:child_process';
import { runTrk } from '../support/cli.js';
import { folder, gitIn } from '../support/folders.js';

export const SPEC = { 'docs/specs/s.md': '# S\n\n## A\n\nFirst apple.\n\n## B\n\nSecond banana.\n' };
export const covers = (...names) => names.map((name) => `// [[spec:s#${name}]]\n`).join('');

/** All that a graph says, but for what depends on when it was stored. */
export const WHOLE = `
  items(first: 1000) { nodes { key title status body fields source { path line } } }
  links(first: 1000) { nodes { type fromKey toKey sources { path line } } }
  findings(first: 1000) { nodes { check message source { path line } } }
  coverage { requirements { nodes { requirement { key } state reason } } }`;

/** A checkout on main, with no commit yet. */
export function repository(name) {
  const files = folder({}, name);
  const git = gitIn(files, '-b', 'main');
  let day = 0;
  /** Writes some files and commits them, a day after the last commit. Gives the hash. */
  function commit(changes, message = 'Change') {
    files.write(changes);
    git('add', '-A');
    const date = new Date(Date.UTC(2024, 0, ++day, 12)).toISOString();
    const settings = [
      'user.name=Ada',
      'user.email=ada@example.invalid',
      'commit.gpgsign=false',
      'maintenance.auto=false',
      'core.abbrev=40',
    ].flatMap((each) => ['-c', each]);
    const said = execFileSync('git', [...settings, 'commit', '--allow-empty', '-m', message], {
      cwd: files.root,
      env: { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    });
    return /\w{40}/.exec(said)[0];
  }
  /** A clone, with git's options for it. */
  function clone(...options) {
    const copy = folder({}, name);
    git('clone', '-q', ...options, `file://${files.root}`, copy.root);
    return { ...copy, git: gitIn(copy) };
  }
  return { ...files, git, commit, clone };
}

/** The command, against a server: `trk(checkout, 'coverage --min 80', { GITHUB_REF: … })`. */
export function commandFor(api, project) {
  return (checkout, words, env = {}) =>
    runTrk([...words.split(' '), '--url', api.url, '--project', project], { cwd: checkout.root, env });
}
