import fc from 'fast-check';
import iconv from 'iconv-lite';
import { TrkError } from '../../src/model/errors.js';
import { readReqif } from '../../src/readers/reqif/reqif.js';
import { folder, gitIn } from '../support/folders.js';
import { BOARD } from '../support/keel-board.js';
import { SAMPLES } from '../support/other-tools.js';
import { useServer } from '../support/server.js';
import { zipOf } from '../support/zip.js';

const api = useServer();

const NAMES = ['ReqIF.ForeignID', 'ReqIF.ChapterName', 'ReqIF.Text', 'ReqIF.ForeignDeleted'];
const definition = (name) => `<DEFINITION><A-REF>${name}</A-REF></DEFINITION>`;
const value = (name, text) =>
  `<ATTRIBUTE-VALUE-STRING THE-VALUE="${text}">${definition(name)}</ATTRIBUTE-VALUE-STRING>`;
const text = (xhtml) =>
  `<ATTRIBUTE-VALUE-XHTML>${definition('d2')}<THE-VALUE><x:div>${xhtml}</x:div></THE-VALUE></ATTRIBUTE-VALUE-XHTML>`;
const object = (number, ...values) =>
  `<SPEC-OBJECT IDENTIFIER="o${number}"><TYPE><T-REF>t</T-REF></TYPE><VALUES>${value('d0', number)}${values.join('')}</VALUES></SPEC-OBJECT>\n`;
const entry = (number, ...below) =>
  `<SPEC-HIERARCHY><OBJECT><O-REF>o${number}</O-REF></OBJECT><CHILDREN>${below.join('')}</CHILDREN></SPEC-HIERARCHY>`;
const relation = (type, from, to) =>
  `<SPEC-RELATION><TYPE><T-REF>${type}</T-REF></TYPE><SOURCE><O-REF>o${from}</O-REF></SOURCE><TARGET><O-REF>o${to}</O-REF></TARGET></SPEC-RELATION>\n`;
const reqif = (content) =>
  `<REQ-IF xmlns:x="x"><CORE-CONTENT><REQ-IF-CONTENT>${content}</REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>`;

const MODULE = reqif(`
  <DATATYPES><D><SPECIFIED-VALUES><ENUM-VALUE IDENTIFIER="e" LONG-NAME="High"/></SPECIFIED-VALUES></D></DATATYPES>
  <SPEC-TYPES><SPEC-OBJECT-TYPE IDENTIFIER="t"><SPEC-ATTRIBUTES>
    ${NAMES.map((name, at) => `<D IDENTIFIER="d${at}" LONG-NAME="${name}"/>`).join('')}
    <D IDENTIFIER="risk" LONG-NAME="Risk"><DEFAULT-VALUE><V><VALUES><E-REF>e</E-REF></VALUES></V></DEFAULT-VALUE></D>
  </SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE></SPEC-TYPES>
  <SPEC-OBJECTS>${object(1, value('d1', 'Sécurité'))}${object(2, text('<x:p>It stops &lt; 2 s:</x:p><x:ul><x:li>dry</x:li><x:li>hot</x:li></x:ul>'))}
    ${object(3, text('It senses.'))}${object(4, text('Gone.'), value('d3', 'true'))}</SPEC-OBJECTS>
  <SPECIFICATIONS><SPECIFICATION IDENTIFIER="s" LONG-NAME="Pump"><CHILDREN>${entry(1, entry(3), entry(2))}</CHILDREN></SPECIFICATION></SPECIFICATIONS>`);
const LINKS = reqif(`
  <SPEC-TYPES><SPEC-RELATION-TYPE IDENTIFIER="r" LONG-NAME="is satisfied by"/><SPEC-RELATION-TYPE IDENTIFIER="u" LONG-NAME="Uplink"/></SPEC-TYPES>
  <SPEC-RELATIONS>${relation('r', 2, 3)}${relation('u', 2, 4)}${relation('r', 2, 9)}</SPEC-RELATIONS>`);

const read = (content, options) => readReqif('a.reqif', Buffer.from(content), options);
const exported = async (project, format = 'REQIF') => {
  const { content, encoding } = (
    await project.ask(`exports { items(format: ${format}) { content encoding } }`)
  ).exports.items;
  return Buffer.from(content, encoding === 'BASE64' ? 'base64' : 'utf8');
};
const load = async (project, content, options) =>
  project.mutate('importItems', { rows: (await read(content, options)).rows }, 'changed results { reason }');
const graphOf = async (project) => ({
  items: (await project.all('items', 'key title status phase body fields')).sort((a, b) =>
    a.key < b.key ? -1 : 1,
  ),
  links: await project.all('links', 'fromKey type toKey origin'),
});

test("another tool's archive keeps its ids, outline and links, there and back", async () => {
  const archive = zipOf({ 'pump.reqif': MODULE, 'links.reqif': LINKS, 'a.png': '' });
  expect((await read(archive)).findings.map(({ check }) => check)).toEqual([
    'UNREAD_PATH',
    'INVALID_REFERENCE',
    'INVALID_VALUE',
  ]);
  const project = await api.project();
  await load(project, archive, { map: ['Uplink=reverse:depends_on'] });
  expect(await project.links()).toEqual([
    'note:pump#1 contains requirement:pump#2',
    'note:pump#1 contains requirement:pump#3',
    'note:pump#1 part_of spec:pump',
    'requirement:4 depends_on requirement:pump#2',
    'requirement:pump#2 part_of spec:pump',
    'requirement:pump#3 part_of spec:pump',
    'requirement:pump#3 refines requirement:pump#2',
  ]);
  expect(await project.item('pump#2', 'body fields')).toMatchObject({
    body: 'It stops < 2 s:\n\n- dry\n- hot',
    fields: { risk: 'High', outline_number: '1.2' },
  });
  expect(Object.keys(await project.states())).toEqual(['pump#2', 'pump#3']);

  const back = (await exported(project)).toString();
  expect(back.match(/(?<=<OBJECT><SPEC-OBJECT-REF>)\w+/g)).toEqual(['o1', 'o3', 'o2', 'o4']);
  expect(await load(project, back)).toMatchObject({ changed: false });
  await load(
    project,
    back.replace('>It senses.<', '>It feels.<').replaceAll('THE-VALUE="High"', 'THE-VALUE="Low"'),
  );
  expect(await project.item('pump#3', 'title body fields')).toMatchObject({
    title: 'It feels.',
    body: 'It feels.',
    fields: { risk: 'Low' },
  });
});

test.each(Object.entries({ ...SAMPLES, BOARD }))(
  'an export of %s imports to an equal graph',
  async (_, files) => {
    const [original, copy] = [await api.project(files), await api.project()];
    await load(copy, await exported(original, 'REQIFZ'));
    expect(await graphOf(copy)).toEqual(await graphOf(original));
  },
);

test('a link that was inferred, or taken from history, comes back as that', async () => {
  const tasks = (mark) => `- [${mark}] T001 [US1] Write src/named.py`;
  const repo = folder({
    'specs/001-a/spec.md': '# A\n### User Story 1 - Lend (Priority: P1)\nIt lends.',
    'specs/001-a/tasks.md': tasks(' '),
  });
  const git = gitIn(repo);
  git.commit('Plan');
  repo.write({ 'specs/001-a/tasks.md': tasks('x'), 'src/named.py': 'a = 1', 'src/other.py': 'b = 2' });
  git.commit('Build');
  const [original, copy] = [await api.project(repo.root), await api.project()];
  await load(copy, await exported(original));
  const { links } = await graphOf(copy);
  expect(new Set(links.map(({ origin }) => origin))).toEqual(new Set(['STATED', 'INFERRED', 'HISTORY']));
  expect(links).toEqual((await graphOf(original)).links);
  expect(await load(copy, await exported(original))).toMatchObject({ changed: false });
});

test.each([
  [
    { 'Object ID': 'P-1', 'ReqIF.Chapter': 'Safety' },
    { key: 'note:P-1', title: 'Safety' },
  ],
  [{ ID: 'P-1', kind: 'Placeholder' }, { key: 'note:P-1' }],
  [
    { ID: 'P-1', 'PUMP-TXT': 'It stops.' },
    { key: 'requirement:P-1', title: undefined, body: 'It stops.' },
  ],
])('an object with %j, whose name only repeats its id', async (attributes, row) => {
  const values = Object.entries(attributes).map(([name, given]) => value(name, given));
  const objects = `<SPEC-OBJECT IDENTIFIER="o" LONG-NAME="P-1"><VALUES>${values.join('')}</VALUES></SPEC-OBJECT>`;
  expect((await read(reqif(`<SPEC-OBJECTS>${objects}</SPEC-OBJECTS>`))).rows).toMatchObject([row]);
});

test('so does any text, and any shape of links', async () => {
  const piece = fc.oneof(
    fc.constantFrom(...'<>&"\' \n\t\r\x01\u202e', ']]>', '&amp;'),
    fc.string({ unit: 'grapheme', maxLength: 3 }),
  );
  const words = fc.array(piece, { maxLength: 8 }).map((pieces) => `x${pieces.join('').replaceAll('\0', '')}`);
  const keys = ['spec:s', 'note:a', 'requirement:b & c', 'requirement:d', 'ticket:e'];
  const content = fc.record({
    title: words,
    body: words,
    fields: fc.record({ id: words, Status: words, n: fc.nat(), list: fc.array(words, { maxLength: 2 }) }),
  });
  const link = fc.tuple(
    fc.constantFrom(...keys),
    fc.constantFrom('contains', 'part_of', 'implements'),
    fc.constantFrom(...keys, 'adr:none'),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.tuple(...keys.map(() => content)),
      fc.array(link, { maxLength: 12, size: 'max' }),
      async (contents, links) => {
        const [original, copy] = [await api.project(), await api.project()];
        const rows = keys.map((key, at) => ({
          source: { path: 'p', line: 1 },
          key,
          ...contents[at],
          links: links.filter(([from]) => from === key).map(([, type, to]) => ({ type, references: [to] })),
        }));
        await original.mutate('importItems', { rows });
        await load(copy, await exported(original));
        expect(await graphOf(copy)).toEqual(await graphOf(original));
      },
    ),
    { seed: 7, numRuns: 12 },
  );
});

test.each([
  ['UTF-16', iconv.encode(MODULE, 'utf-16')],
  ['a declared encoding', iconv.encode(`<?xml version="1.0" encoding="macintosh"?>${MODULE}`, 'macintosh')],
  ['CRLF and a mark', `\uFEFF${MODULE.replaceAll('\n', '\r\n')}`],
])('reads the same with %s', async (_, content) => {
  expect(await read(content)).toEqual(await read(MODULE));
});

test('entities, huge archives and wrong mappings are refused', async () => {
  await expect(read(`<!DOCTYPE r [<!ENTITY e "x">]>${reqif('&e;')}`)).rejects.toThrow('none is expanded');
  await expect(read(zipOf({ 'a.reqif': Buffer.alloc(101 << 20) }))).rejects.toThrow('more than 100 MiB');
  await expect(read(MODULE, { map: ['Rsik=title'] })).rejects.toThrow('Risk');
}, 60_000);

test('a damaged file is read or refused, and never crashes', async () => {
  const parts = MODULE.split(/(?=[<"])/);
  await fc.assert(
    fc.asyncProperty(
      fc.nat(parts.length),
      fc.nat(6),
      fc.constantFrom('', ...parts),
      async (at, length, other) => {
        const result = await read(parts.toSpliced(at, length, other).join('')).catch((error) => error);
        expect(result instanceof TrkError || result.rows.length > 0).toBe(true);
      },
    ),
    { seed: 4, numRuns: 300 },
  );
});
