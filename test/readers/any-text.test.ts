import fc from 'fast-check';
import iconv from 'iconv-lite';
import { runSync } from '../../src/model/scheduler.js';
import { DEFAULT_CONFIG } from '../../src/readers/config.js';
import { planReadingSteps, runJob } from '../../src/readers/formats.js';
import { decode } from '../../src/readers/text/decode.js';
import { dedent } from '../support/folders.js';
import { BOARD } from '../support/keel-board.js';
import { MORE_SAMPLES } from '../support/more-tools.js';
import { SAMPLES } from '../support/other-tools.js';

const NATIVE = {
  'CONSTITUTION.md': '# C\n\n## Café first\nAlways.\n',
  'docs/strategy/m.md': '---\nmarket_size: 7\n---\n',
  'docs/roadmap/m.md': '---\ndue: 2026-03-31\n---\n',
  'docs/specs/s.md': '# S\n\n## A {#a}\n[[adr:1]]\n',
  'docs/adr/1-a.md': '# 1. A\n\nDate: 2026-01-02\n\n## Status\n\nSuperseded by [2](2-b.md)\n',
  'docs/tickets/t.md': '---\nstatus: done\ncode: [src/*.c]\n---\n## Acceptance Criteria\n- [x] One\n',
  'docs/use_cases/u.md': '---\nrequires:\n  ops: [a]\n---\n',
  'docs/capabilities.yaml': 'ops: [a]\n',
  'benchmarks/b.yaml': 'metrics:\n  rmse: { max: 1 }\n',
  'benchmarks/results/r.json': '{"benchmark": "b", "at": "2026-01-01", "metrics": {"rmse": 1}}',
  'notes/n.md': '[[claim:a=1]]\n',
  'src/a.c': '// [[ticket:t]]\n',
};
const REPOSITORIES = Object.entries({ ...SAMPLES, ...MORE_SAMPLES, NATIVE });

/** What the readers make of some files, with no disk or database, so that thousands of cases stay quick. */
function read(files) {
  const bytes = (path) => Buffer.from(files[path]);
  const setting = (path) => {
    try {
      return decode(bytes(path)).text;
    } catch {
      return undefined;
    }
  };
  const { jobs } = runSync(
    planReadingSteps({ paths: Object.keys(files).sort(), config: DEFAULT_CONFIG, setting }),
  );
  return jobs.map((job) => runJob(job, DEFAULT_CONFIG, { bytes, sha256: () => 'a'.repeat(64) }));
}

const saved = (files, save) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, save(text)]));
const said = (files) =>
  read(files).map(({ items, links, findings }) => ({
    items,
    links,
    findings: findings.filter(({ check }) => check !== 'ASSUMED_ENCODING'),
  }));

describe.each(REPOSITORIES)('%s', (_, files) => {
  test.each([
    ['a byte-order mark', (text) => `\uFEFF${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16', (text) => iconv.encode(text, 'utf-16')],
    ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
    [
      'no-break spaces after headings and bullets',
      (text) => text.replace(/^(#+|-) (?=\*\*FR-00[15]|\[.\] T|User|Requirement: L)/gm, '$1\u00a0'),
    ],
    ['tabs', (text) => text.replace(/^ {2}(?=type|prefix|digits|sep:|parent|itemformat|ops|rmse)/gm, '\t')],
    ['decomposed accents', (text) => text.normalize('NFD')],
  ])('reads the same with %s', (_, save) => {
    expect(said(saved(files, save))).toEqual(said(files));
  });

  test('has the same keys with extensions in capitals', () => {
    const shouted = Object.entries(files).map(([path, text]) => [
      path.replace(/\.(md|ya?ml|sdoc|rst)$/, (end) => end.toUpperCase()),
      text,
    ]);
    const keys = (each) => read(each).flatMap(({ items }) => items.map(({ key }) => key.toLowerCase()));
    expect(keys(Object.fromEntries(shouted))).toEqual(keys(files));
  });

  test('reports a merge conflict at its line, in any file that gives items', () => {
    for (const { path } of read(files).filter(
      ({ items }) => items.length > 0 && !/^code:/.test(items.at(-1).key),
    )) {
      const line = files[path].split('\n').length + 1;
      const conflicted = `${files[path]}\n<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs\n`;
      if (files[path].endsWith('```\n')) continue;
      expect(read({ ...files, [path]: conflicted }).find((each) => each.path === path)).toMatchObject({
        path,
        findings: [{ line, message: expect.stringContaining('merge conflict') }],
      });
    }
  });
});

test.each([...REPOSITORIES, ['KEEL', saved(BOARD, dedent)]])(
  'arbitrary text in %s gives findings at worst',
  (_, files) => {
    const words = Object.values(files).flatMap((text) => text.split(/(?<=\s)/));
    const piece = fc.oneof(
      fc.constantFrom(...words),
      fc.constantFrom(...'\n\t\0[]{}:#*`|~-&"\\'),
      fc.string({ unit: 'binary', maxLength: 4 }),
    );
    const noise = fc.array(piece, { maxLength: 40, size: 'max' }).map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(
        fc.constantFrom(...Object.keys(files)),
        noise,
        fc.nat(600),
        fc.nat(600),
        (path, text, from, length) => {
          const damaged = files[path].slice(0, from) + text + files[path].slice(from + length);
          for (const { items, links, findings, unreadable } of read({ ...files, [path]: damaged })) {
            expect(new Set(items.map(({ key }) => key)).size).toBe(items.length);
            expect([...items, ...links, ...findings].filter(({ line }) => !(line >= 1))).toEqual([]);
            if (unreadable) expect(findings).toHaveLength(1);
          }
        },
      ),
      { seed: 4, numRuns: 200 },
    );
  },
);
