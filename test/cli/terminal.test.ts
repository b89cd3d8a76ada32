import stringWidth from 'string-width';
import { table } from '../../src/cli/terminal.js';
import { spawnTrk, useTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';

const trk = useTrk(spawnTrk);

test('columns line up whatever the script', () => {
  const cells = Array.from({ length: 0x2800 - 32 }, (_, at) => `a${String.fromCodePoint(at + 32)}a`);
  const lines = table([...cells, '日本語', '👍🏽', '\x1b[1mbold\x1b[0m'].map((cell) => [cell, '|']));
  expect(new Set(lines.map((line) => stringWidth(line))).size).toBe(1);
});

test('the built command measures wide text too, and says nothing of how it loads the library', async () => {
  const { stdout, stderr } = await trk(folder({ 'docs/specs/貸出.md': '# 貸出\n## 期間' }), 'coverage');
  expect([stdout, stderr]).toEqual([expect.stringContaining('貸出'), '']);
});
