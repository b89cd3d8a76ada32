import { slug } from 'github-slugger';
import { exec } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { createProgram } from '../src/cli/program.js';
import { LOANS } from './docs-repository.js';
import { runTrk } from './support/cli.js';
import { EXAMPLE, folder, gitIn, ROOT } from './support/folders.js';
import { projectOn, useServer } from './support/server.js';

const api = useServer();
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const FENCE = /^```(\w*)\n([^]*?)^```/gm;
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const proseOf = (page) => textOf(page).replace(FENCE, '');
const blocksOf = (page, ...languages) =>
  [...textOf(page).matchAll(FENCE)].flatMap(([, language, text]) =>
    languages.includes(language) ? text : [],
  );
const pagesWith = (language) => pages.filter((page) => blocksOf(page, language).length > 0);
const deleteAtlas = () => api.send('mutation { deleteProject(slug: "atlas") }');

test.each(pagesWith('graphql'))('the operations in %s work on the example', async (page) => {
  await deleteAtlas();
  await projectOn(api, 'atlas', folder(EXAMPLE)).sync();
  for (const operation of blocksOf(page, 'graphql')) {
    const response = await (operation.startsWith('subscription')
      ? api.subscribe(operation).result()
      : api.send(operation));
    expect({ operation, ...response }).toEqual({ operation, data: expect.any(Object) });
  }
});

/** Where a page's commands run. It is a fresh copy of the example unless this names the page. */
const REPOSITORIES = {
  'docs/getting-started.md': () => committed(folder(LOANS, 'loans')),
  'docs/delivery.md': () => folder({}, 'board'),
  'docs/knowledge-base.md': () => folder({}, 'notes'),
  async 'docs/git.md'() {
    await deleteAtlas();
    return committed(folder(EXAMPLE, 'atlas'));
  },
};

function committed(repo) {
  gitIn(repo).commit('Start');
  return repo;
}

async function syncedExample() {
  await deleteAtlas();
  const repo = folder(EXAMPLE, 'atlas');
  await projectOn(api, 'atlas', repo).sync();
  return repo;
}

/** Shown output is the whole output, except that a line of `…` stands for any lines. */
function patternOf(shown) {
  const literal = (line) => line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const lines = shown.trimEnd().split('\n');
  return new RegExp(`^${lines.map((line) => (line === '…' ? '(.*\n)*?' : `${literal(line)}\n`)).join('')}$`);
}

/** A line that a shell would only split into words is run without one. It throws if the command fails. */
async function outputOf(command, options) {
  if (!/^trk( ([\w.,:/=@-]+|"[\w ]+"))*$/.test(command))
    return (await promisify(exec)(command, options)).stdout;
  const words = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
  const { status, stdout, stderr } = await runTrk(words.slice(1), options);
  if (status !== 0) throw new Error(`${command} ended with ${status}: ${stdout}${stderr}`);
  return stdout;
}

test.each(pagesWith('console'))('the commands in %s succeed, and print what it shows', async (page) => {
  const bin = folder({ trk: `#!/bin/sh\nexec "${process.execPath}" "${ROOT}/dist/cli/main.js" "$@"\n` });
  chmodSync(bin.path('trk'), 0o755);
  const PATH = [bin.root, dirname(process.execPath), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, TRK_DATABASE_URL: api.databaseUrl };
  const { root } = await (REPOSITORIES[page] ?? syncedExample)();
  const [before, ...steps] = blocksOf(page, 'console').join('').split(/^\$ /m);
  expect(before).toBe('');
  for (const step of steps) {
    const [, command, shown] = /(.*)\n([^]*)/.exec(step);
    const stdout = await outputOf(command, { cwd: root, env });
    if (shown)
      expect({ command, stdout }).toEqual({ command, stdout: expect.stringMatching(patternOf(shown)) });
  }
});

describe('the command lines that are not run', () => {
  const program = createProgram();

  /** The words of a command line that trk does not know. */
  function unknownIn(line) {
    const chain = [program];
    const words = line.replace(/"[^"]*"|'[^']*'/g, 'TEXT').split(/\s+/);
    const unknown = [];
    for (let at = 1; at < words.length; at++) {
      const [word, command] = [words[at], chain.at(-1)];
      if (word === '--help') continue;
      if (/^--?\w/.test(word)) {
        const option = chain
          .flatMap(({ options }) => options)
          .find(({ short, long }) => word === short || word === long);
        if (!option) unknown.push(word);
        else if (option.required) at++;
      } else if (command.commands.length > 0) {
        const next = command.commands.find((each) => each.name() === word);
        if (next) chain.push(next);
        else unknown.push(word);
      }
    }
    return unknown;
  }

  test('would be noticed if they were wrong', () => {
    const lines = ['trk -C x story start A --json', 'trk cover', 'trk story begin', 'trk sync --min 3'];
    expect(lines.map(unknownIn)).toEqual([[], ['cover'], ['begin'], ['--min']]);
  });

  test('name only commands and flags that exist', () => {
    const lines = [...pages, 'CONTRIBUTING.md', 'examples/atlas/README.md'].flatMap((page) =>
      [
        ...blocksOf(page, 'sh', 'yaml', 'text').flatMap((block) =>
          block.replace(/#( .*)?$/gm, '').split('\n'),
        ),
        ...[...proseOf(page).matchAll(/`([^`]+)`/g)].map(([, span]) => span.replaceAll('\n', ' ')),
      ].flatMap((text) => text.match(/(?<=^| )trk [^|&>,]*/g) ?? []),
    );
    expect(lines.length).toBeGreaterThan(100);
    expect(lines.filter((line) => unknownIn(line.replace(/<command$/, '').trim()).length > 0)).toEqual([]);
  });
});

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const broken = [...pages, 'CONTRIBUTING.md'].flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const anchors = () => [...proseOf(target).matchAll(/^#+ (.*)/gm)].map(([, title]) => slug(title));
      return existsSync(join(ROOT, target)) && (!anchor || anchors().includes(anchor))
        ? []
        : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('every link type is in the manual, and every check says what it means', async () => {
  const { server } = await api.data('{ server { checks { name meaning } linkTypes { name } } }');
  const manual = pages.map(textOf).join('\n');
  expect(server.linkTypes.filter(({ name }) => !manual.includes(`\`${name}\``))).toEqual([]);
  expect(server.checks.filter(({ meaning }) => !/\w \w.*\.$/.test(meaning))).toEqual([]);
});
