import ExcelJS from 'exceljs';
import { useTrk } from '../../support/cli.js';
import { EXAMPLE, folder } from '../../support/folders.js';

const trk = useTrk();
const atlas = folder(EXAMPLE, 'atlas');

test('an export goes to standard output, or to a file whose extension gives the format', async () => {
  expect((await trk(atlas, 'export', '--format', 'csv')).stdout).toContain(
    '"Key","Title","Status","Coverage"',
  );
  expect(await trk(atlas, 'export', 'coverage', '-o', 'out/coverage.xlsx')).toMatchObject({
    status: 0,
    stdout: '',
  });
  const book = await new ExcelJS.Workbook().xlsx.readFile(atlas.path('out/coverage.xlsx'));
  expect(book.worksheets.map(({ name }) => name)).toEqual(['Specs', 'Requirements']);
});

test.each([
  ['export matrix --format dot', 'The formats for matrix are csv, xlsx, markdown, json, not dot'],
  ['export --format mermaid', 'Name an item'],
  ['export coverage --grid', '--grid does not apply'],
])('trk %s is refused', async (command, message) => {
  expect(await trk(atlas, ...command.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
