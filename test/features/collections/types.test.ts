import { keysOf, projectOn, serve, useServer } from '../../support/server.js';
import { collect, create, define, place, race, refused, RISK } from './support.js';

const api = useServer();
const projectWith = async (type) => {
  const project = await api.project();
  await define(project, type);
  return project;
};
const faults = ({ errors }) => errors.map(({ field, type }) => `${field} ${type}`);

describe('a type is a kind', () => {
  test('its items show in traces, search, the feed and history', async () => {
    const project = await projectWith(RISK);
    const feed = api.subscribe(
      `subscription { changes(project: "${project.slug}", after: 0, filter: { kinds: ["risk"] }) { items { nodes { op key kind } } } }`,
    );
    await project.build({ 'requirement:Q': {}, 'risk:R-1': { fields: { owner: 'Zoë\nQuartermain' } } }, [
      'risk:R-1 affects requirement:Q',
    ]);
    expect((await feed.next()).items.nodes).toEqual([{ op: 'CREATED', key: 'risk:R-1', kind: 'risk' }]);
    expect(await project.trace('Q', 'DOWN', 'kinds: ["risk"]')).toEqual(['risk:R-1']);
    expect(
      (await project.ask('search(text: "zoe quartermain") { nodes { item { key } } }')).search.nodes,
    ).toEqual([{ item: { key: 'risk:R-1' } }]);
    await project.mutate('updateItem', {
      key: 'r-1',
      fields: { likelihood: 4 },
      summary: 'Worse than thought',
    });
    expect(
      await project.item(
        'risk:r-1',
        '__typename name layer itemType { title version } versionInfo { currentVersion previousVersion versionCount lastModifier changeSummary changeType changed }',
      ),
    ).toEqual({
      __typename: 'CustomItem',
      name: 'R-1',
      layer: null,
      itemType: { title: 'Risk', version: 1 },
      versionInfo: {
        currentVersion: 2,
        previousVersion: 1,
        versionCount: 2,
        lastModifier: 'tester',
        changeSummary: 'Worse than thought',
        changeType: 'UPDATE',
        changed: ['fields.likelihood'],
      },
    });
    expect(await project.ask('item(key: "risk:R-1") { field(name: "likelihood") }', 2)).toEqual({
      item: { field: 1 },
    });
    expect(await project.keys('risk')).toEqual(['risk:R-1']);
  });

  test('a name with a colon is still a name, and an unknown kind is refused', async () => {
    const project = await projectWith(RISK);
    await project.build({ 'capability:geo:slope': {} });
    expect(await project.item('geo:slope', 'key')).toEqual({ key: 'capability:geo:slope' });
    await collect(project, 'geo:slope');
    expect(await project.item('geo:slope', 'key')).toEqual({ key: 'capability:geo:slope' });
    expect((await refused(project, 'geo:x', {})).message).toMatch(/no kind "geo".*risk/);
  });

  test('a link waits for an item of it, and a type in use stays', async () => {
    const project = await projectWith(RISK);
    await project.build({ 'ticket:T': {} }, ['ticket:T depends_on risk:r-9']);
    await create(project, 'risk:R-9');
    expect(await project.links()).toEqual(['ticket:T depends_on risk:R-9']);
    expect((await project.refusal('deleteItem', { key: 'item_type:risk' })).message).toMatch(
      /still has 1 item/,
    );
  });
});

describe('fields', () => {
  const fields = [
    { name: 'name', type: 'TEXT', required: true },
    { name: 'short', type: 'STYLED_TEXT', maxLength: 2 },
    { name: 'level', type: 'TEXT', allowedValues: ['low', 'high'], default: 'low' },
    { name: 'price', type: 'NUMBER', min: 0, step: 0.1, precision: 1 },
    { name: 'ok', type: 'BOOLEAN' },
    { name: 'day', type: 'DATE' },
    { name: 'code', type: 'SCRIPT' },
    { name: 'ticket', type: 'REFERENCE', kinds: ['ticket'] },
    {
      name: 'steps',
      type: 'LIST',
      of: {
        type: 'OBJECT',
        fields: [
          { name: 'who', type: 'TEXT', required: true },
          { name: 'hours', type: 'NUMBER', default: 1 },
        ],
      },
    },
  ];

  test('good values are kept, with defaults and whole keys', async () => {
    const project = await projectWith({ name: 'thing', fields });
    await project.build({ 'ticket:T': {} });
    const given = {
      name: 'n',
      short: '😀😀',
      price: 0.3,
      ok: false,
      day: '2026-03-31T14:00:00+02:00',
      code: '1',
      extra: 1,
    };
    expect(
      await create(project, 'thing:a', {
        ...given,
        ticket: (await project.item('T', 'id')).id,
        steps: [{ who: 'kim' }],
      }),
    ).toEqual({ ...given, level: 'low', ticket: 'ticket:T', steps: [{ who: 'kim', hours: 1 }] });
    expect(
      (
        await project.ask(
          'itemType(name: "thing") { requiredFields fieldDefaults fieldDefinitions { name of { fields { name } } } }',
        )
      ).itemType,
    ).toMatchObject({
      requiredFields: ['name'],
      fieldDefaults: { level: 'low' },
      fieldDefinitions: expect.arrayContaining([
        { name: 'steps', of: { fields: [{ name: 'who' }, { name: 'hours' }] } },
      ]),
    });
    await project.mutate('deleteItem', { key: 'T' });
    expect(await project.findings('TYPE_VIOLATION')).toMatchObject([
      { key: 'thing:a', message: expect.stringContaining('names no ticket') },
    ]);
  });

  test('all errors come at once, with field, expected and actual', async () => {
    const project = await projectWith({ name: 'thing', fields });
    const error = await refused(project, 'thing:a', {
      short: 'abc',
      level: 'mid',
      price: -0.25,
      ok: 'true',
      day: '2026-02-30',
      code: 1,
      ticket: 'nope',
      steps: [{ who: 'kim' }, {}],
    });
    expect(error.code).toBe('VALIDATION_FAILED');
    expect(faults(error)).toEqual([
      'name REQUIRED_FIELD_MISSING',
      'short VALUE_OUT_OF_RANGE',
      'level CONSTRAINT_VIOLATION',
      'price VALUE_OUT_OF_RANGE',
      'price INVALID_FORMAT',
      'price CONSTRAINT_VIOLATION',
      'ok INVALID_FORMAT',
      'day INVALID_FORMAT',
      'code INVALID_FORMAT',
      'steps[1].who REQUIRED_FIELD_MISSING',
      'ticket REFERENCE_NOT_FOUND',
    ]);
    expect(error.errors[3]).toMatchObject({ key: 'thing:a', expected: { min: 0 }, actual: -0.25 });
    expect(await project.keys('thing')).toEqual([]);
  });

  test.each([
    [{ name: 'Risk' }, /cannot name a type/],
    [{ name: 'file' }, /already has a meaning/],
    [{ fields: [{ name: 'a', type: 'TEXT', min: 1 }] }, /does not apply to TEXT/],
    [{ fields: [{ name: 'a', type: 'TEXT', pattern: '(?<=a)\\1(' }] }, /pattern .* cannot be used/],
    [{ fields: [{ name: 'a', type: 'NUMBER', default: 'x' }] }, /default of a must be a number/],
    [
      {
        fields: [
          { name: 'a', type: 'TEXT' },
          { name: 'a', type: 'DATE' },
        ],
      },
      /name of its own/,
    ],
    [{ fields: [{ name: 'a', type: 'NUMBER', computed: '1 +' }] }, /SyntaxError/],
    [{ fields: [{ name: 'a', type: 'TEXT', pattern: 'a{1000}b{1000}c{1000}' }] }, /too large/],
    [{ rules: [{ id: 'r' }] }, /exactly one of/],
  ])('a bad definition is refused: %j', async (type, message) => {
    const project = await api.project();
    expect((await project.refusal('defineItemType', { name: 'thing', ...type })).message).toMatch(message);
  });

  test('a pattern that would backtrack for ever is answered', async () => {
    const project = await projectWith({
      name: 'thing',
      fields: [{ name: 'a', type: 'TEXT', pattern: '^(a+)+$' }],
    });
    expect(faults(await refused(project, 'thing:a', { a: `${'a'.repeat(5000)}!` }))).toEqual([
      'a INVALID_FORMAT',
    ]);
  });

  test('rules span fields, and only errors refuse', async () => {
    const project = await projectWith({
      name: 'thing',
      rules: [
        { id: 'owned', when: { field: 'status', value: 'active' }, require: ['owner'] },
        { id: 'paired', when: { field: 'from', operator: 'EXISTS' }, require: ['to'] },
        { id: 'ordered', check: { field: 'from', operator: 'AT_MOST', otherField: 'to' } },
        { id: 'cheap', severity: 'WARNING', script: '!(fields.cost > 9) || "Too dear."' },
      ],
    });
    expect(faults(await refused(project, 'thing:a', { from: '2026-01-02' }))).toEqual([
      'to REQUIRED_FIELD_MISSING',
    ]);
    expect(
      (await refused(project, 'thing:a', { from: '2026-01-02', to: '2026-01-02T01:00:00+02:00' })).errors,
    ).toMatchObject([{ rule: 'ordered' }]);
    await create(project, 'thing:a', { cost: 10 });
    expect(await project.findings('TYPE_VIOLATION')).toMatchObject([
      { severity: 'WARNING', message: 'thing:a: Too dear.' },
    ]);
    expect(faults(await project.refusal('updateItem', { key: 'thing:a', status: 'active' }))).toEqual([
      'owner REQUIRED_FIELD_MISSING',
    ]);
    expect(
      (await project.mutate('updateItem', { key: 'thing:a', fields: { cost: 10 } }, 'changed')).changed,
    ).toBe(false);
  });

  test('a template cannot be made to run anything', async () => {
    const project = await projectWith({
      name: 'thing',
      fields: [{ name: 'notes', type: 'STYLED_TEXT' }],
      template: '**{{title}}** <script>x</script> [go]({{url}})\n\n{{notes}}',
    });
    await create(
      project,
      'thing:a',
      { url: 'javascript:alert(1)', notes: '*a* <img src=x>' },
      { title: '<b>*x*</b>' },
    );
    expect((await project.item('thing:a', 'rendered')).rendered).toBe(
      '<p><strong>&lt;b&gt;*x*&lt;/b&gt;</strong> &lt;script&gt;x&lt;/script&gt; [go](javascript:alert(1))</p>\n<p><em>a</em> &lt;img src=x&gt;</p>\n',
    );
  });

  test('binary values are stored once, checked by their bytes, and never served as a page', async () => {
    const samples = {
      IMAGE: '\x89PNG\r\n\x1a\n',
      PDF: '%PDF-1.7',
      AUDIO: 'ID3\x04',
      VIDEO: '\0\0\0\x18ftypisom',
      ICON: '<svg onload="x()"/>',
      FILE: '<html><script>x()</script>',
    };
    const project = await projectWith({
      name: 'thing',
      fields: [...Object.keys(samples), 'EXTENSION'].map((type) => ({ name: type, type })),
    });
    const upload = async (text) =>
      (await project.mutate('uploadBlob', { base64: Buffer.from(text, 'latin1').toString('base64') }, 'hash'))
        .hash;
    const hashes = Object.fromEntries(
      await Promise.all(Object.entries(samples).map(async ([type, text]) => [type, await upload(text)])),
    );
    expect(await upload(samples.FILE)).toBe(hashes.FILE);
    const stored = await create(project, 'thing:a', {
      ...hashes,
      EXTENSION: { blob: hashes.FILE, schema: 'mesh', schemaVersion: 2 },
    });
    expect(stored.IMAGE).toEqual({ blob: hashes.IMAGE, mediaType: 'image/png', size: 8 });
    expect(
      faults(
        await refused(project, 'thing:b', {
          IMAGE: hashes.FILE,
          PDF: '0'.repeat(64),
          EXTENSION: hashes.FILE,
        }),
      ),
    ).toEqual(['IMAGE INVALID_FORMAT', 'PDF REFERENCE_NOT_FOUND', 'EXTENSION INVALID_FORMAT']);
    expect((await project.refusal('uploadBlob', { base64: 'not base 64!' })).message).toMatch(/not base 64/);
    expect(await project.ask(`blob(hash: "${hashes.PDF}") { path size }`)).toEqual({
      blob: { path: `/projects/${project.slug}/blobs/${hashes.PDF}`, size: 8 },
    });

    const download = (slug, hash) => fetch(new URL(`/projects/${slug}/blobs/${hash}`, api.url));
    const page = await download(project.slug, hashes.FILE);
    const icon = await download(project.slug, hashes.ICON);
    const elsewhere = await download((await api.project()).slug, hashes.FILE);
    expect(await page.text()).toBe(samples.FILE);
    const guarded = {
      'content-disposition': 'attachment',
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; sandbox",
    };
    expect(Object.fromEntries(page.headers)).toMatchObject({
      ...guarded,
      'content-type': 'application/octet-stream',
    });
    expect(Object.fromEntries(icon.headers)).toMatchObject(guarded);
    expect(elsewhere.status).toBe(404);
  });
});

describe('changing a type', () => {
  const before = {
    name: 'thing',
    fields: [
      { name: 'size', type: 'TEXT' },
      { name: 'old', type: 'TEXT' },
      { name: 'hours', type: 'NUMBER' },
    ],
  };

  test('renames, converts and migrates once, and keeps the values of dropped fields', async () => {
    const project = await projectWith(before);
    await create(project, 'thing:a', { size: '12', old: 'kept', hours: 2 });
    const after = {
      name: 'thing',
      fields: [
        { name: 'weight', type: 'NUMBER', renamedFrom: 'size' },
        { name: 'tier', type: 'TEXT', default: 'b' },
      ],
      migration: '({ hours: fields.hours * 60 })',
    };
    await define(project, after);
    await define(project, { ...after, description: 'Again' });
    expect(await project.item('thing:a', 'fields versionInfo { changeType migratedToTypeVersion }')).toEqual({
      fields: { weight: 12, old: 'kept', hours: 120, tier: 'b' },
      versionInfo: { changeType: 'MIGRATE', migratedToTypeVersion: 2 },
    });
    expect(await project.ask('itemType(name: "thing") { version }', 2)).toEqual({ itemType: { version: 1 } });
  });

  test('is refused if a value would not fit, or would be overwritten', async () => {
    const project = await projectWith(before);
    await create(project, 'thing:a', { size: '007', old: 'x' });
    const change = (field) => project.refusal('defineItemType', { name: 'thing', fields: [field] });
    expect(await change({ name: 'size', type: 'NUMBER' })).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      errors: [{ key: 'thing:a', actual: '007' }],
    });
    expect((await change({ name: 'size', type: 'TEXT', renamedFrom: 'old' })).message).toMatch(
      /value of its own/,
    );
    expect((await change({ name: 'size', type: 'TEXT', computed: '"big"' })).message).toMatch(
      /would replace/,
    );
    expect((await project.item('item_type:thing', 'version')).version).toBe(1);
  });
});

describe('scripts', () => {
  test('compute fields, and cannot reach the host', async () => {
    const project = await projectWith({
      name: 'thing',
      fields: [
        { name: 'a', type: 'NUMBER' },
        { name: 'double', type: 'NUMBER', computed: 'fields.a * 2' },
        {
          name: 'seen',
          type: 'TEXT',
          computed:
            'const g = Function("return this")(); return ["process", "require", "fetch", "std", "os"].filter((n) => n in g).join() || "nothing";',
        },
      ],
    });
    expect(await create(project, 'thing:a', { a: 2, double: 99 })).toEqual({
      a: 2,
      double: 4,
      seen: 'nothing',
    });
    expect(
      (await project.mutate('updateItem', { key: 'thing:a', fields: { a: 5 } }, 'item { fields version }'))
        .item,
    ).toMatchObject({ version: 2, fields: { double: 10 } });
  });

  test('react within the same commit, and their steps are checked too', async () => {
    const project = await projectWith({
      ...RISK,
      onChange: `if (fields.likelihood < 4 || previous?.fields.likelihood >= 4) return;
        return [{ updateItem: { status: 'active', fields: { code: fields.owner } } }, { createItem: { kind: 'ticket', key: 'fix', title: 'Fix ' + item.title } }, { createLink: { from: 'ticket:fix', type: 'references', to: item.key } }];`,
    });
    await create(project, 'risk:a');
    expect(
      faults(await project.refusal('updateItem', { key: 'risk:a', fields: { likelihood: 5, owner: 'kim' } })),
    ).toEqual(['code INVALID_FORMAT']);
    expect(
      await project.mutate(
        'updateItem',
        { key: 'risk:a', fields: { likelihood: 5 } },
        'revision item { status version }',
      ),
    ).toEqual({ revision: 3, item: { status: 'active', version: 2 } });
    expect(await project.links()).toEqual(['ticket:fix references risk:a']);
  });

  test.each([
    ['for (;;) {}', /ran for more than 1000 ms/],
    ['/^(a+)+$/.test("a".repeat(99) + "!")', /ran for more than 1000 ms/],
    ['const all = []; for (;;) all.push(new ArrayBuffer(1 << 22));', /more than 64 MB/],
    ['const f = () => f() + 1; return f();', /stack/],
    ['throw new Error("no")', /threw Error: no/],
    ['throw new RangeError("index out of bounds")', /threw RangeError: index out of bounds/],
    ['throw new Error("out of memory")', /threw Error: out of memory/],
    ['throw null', /threw/],
  ])('one that fails gets a clear error, and other requests go on: %s', async (script, message) => {
    const project = await projectWith({ name: 'thing', rules: [{ id: 'r', script }] });
    let error;
    const failing = refused(project, 'thing:a', {}).then((found) => (error = found));
    let answered = 0;
    while (!error) answered += (await project.ask('revision')).revision;
    await failing;
    expect(error).toMatchObject({ code: 'SCRIPT_FAILED', message: expect.stringMatching(message) });
    if (/ran for/.test(error.message)) expect(answered).toBeGreaterThan(2);
    await define(project, { name: 'thing', rules: [{ id: 'r', script: 'true' }] });
    expect(await create(project, 'thing:a')).toEqual({});
  });
});

test('of concurrent writes on two servers, one passes a unique field or a single inlet', async () => {
  const project = await projectWith({
    ...RISK,
    fields: [...RISK.fields, { name: 'serial', type: 'NUMBER', unique: 'PROJECT' }],
    inlets: [{ name: 'cause', multiple: false }],
  });
  const other = await serve(api.databaseUrl);
  const sides = [project, projectOn(other, project.slug, {}), project, projectOn(other, project.slug, {})];
  const oneWins = ['OK', 'VALIDATION_FAILED', 'VALIDATION_FAILED', 'VALIDATION_FAILED'];
  try {
    await collect(project, 'board');
    await project.build(
      Object.fromEntries(['risk:t', ...sides.map((_, n) => `risk:${n}`)].map((key) => [key, {}])),
    );
    for (const n of sides.keys()) await place(project, 'board', `risk:${n}`);
    expect(
      await race(
        sides.map((side, n) => side.mutate('updateItem', { key: `risk:${n}`, fields: { code: 'R-1' } })),
      ),
    ).toEqual(oneWins);
    expect(await race(sides.map((side, n) => create(side, `risk:s${n}`, { serial: 1 })))).toEqual(oneWins);
    expect(
      await race(
        sides.map((side, n) =>
          side.mutate('createLink', { from: `risk:${n}`, type: 'affects', to: 'risk:t', inlet: 'cause' }),
        ),
      ),
    ).toEqual(oneWins);
  } finally {
    await other.close();
  }
  // The same value is free outside the collection, but cannot be brought in.
  await create(project, 'risk:out', { code: 'R-1' });
  expect((await project.refusal('placeItem', { collection: 'board', item: 'risk:out' })).message).toMatch(
    /unique in collection:board/,
  );
  expect(keysOf((await project.ask('itemTypes { nodes { key } }')).itemTypes)).toEqual(['item_type:risk']);
});
