import { useServer } from '../support/server.js';

const api = useServer();

test('a keyword links the source that holds it, and follows edits to either side', async () => {
  const project = await api.project({
    'reqs/.doorstop.yml': 'settings: { prefix: SYS }',
    'reqs/SYS001.yml': 'text: One.\nref: check_limit\n',
    'reqs/SYS002.yml': 'text: Two.\nreferences:\n- { path: src/a.py, keyword: limit, type: file }\n',
    '.venv/lib/reqs/.doorstop.yml': 'settings: { prefix: LIB }',
    '.venv/lib/reqs/LIB001.yml': 'text: Not ours.\n',
    'tests/test_a.py': 'def check_limit(): limit',
    'src/a.py': 'def unlimited(): pass',
  });
  const notFound = async () => (await project.findings('REFERENCE_NOT_FOUND')).map(({ key }) => key);
  expect(await project.states()).toEqual({ SYS001: 'IMPLEMENTED', SYS002: 'UNPLANNED' });
  expect(await notFound()).toEqual(['requirement:SYS002']);
  await project.sync({
    'src/a.py': 'def limit(): pass',
    'reqs/SYS001.yml': 'text: One.\nref: check_other\n',
  });
  expect(await project.states()).toEqual({ SYS001: 'UNPLANNED', SYS002: 'IMPLEMENTED' });
  expect(await notFound()).toEqual(['requirement:SYS001']);
});
