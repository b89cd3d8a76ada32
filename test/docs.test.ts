import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE, folder, ROOT } from './support/folders.js';
import { projectOn, useServer } from './support/server.js';

const api = useServer();
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

test.each(pages.filter((page) => textOf(page).includes('```graphql')))(
  'the operations in %s work on the example',
  async (page) => {
    await api.send('mutation { deleteProject(slug: "atlas") }');
    await projectOn(api, 'atlas', folder(EXAMPLE)).sync();
    for (const [, operation] of textOf(page).matchAll(/```graphql\n([^]*?)```/g)) {
      const response = await (operation.startsWith('subscription')
        ? api.subscribe(operation).result()
        : api.send(operation));
      expect({ operation, ...response }).toEqual({ operation, data: expect.any(Object) });
    }
  },
);

test('every check and link type is documented', async () => {
  const { server } = await api.data('{ server { checks { name } linkTypes { name } } }');
  const manual = pages.map(textOf).join('\n');
  expect(
    [...server.checks, ...server.linkTypes].filter(({ name }) => !manual.includes(`\`${name}\``)),
  ).toEqual([]);
});
