import iconv from 'iconv-lite';
import { decode } from '../../src/readers/text/decode.js';
import { useServer } from '../support/server.js';

const api = useServer();

test.each([
  [
    'windows-1251',
    'Насос должен останавливаться, когда в баке нет воды. Оператор видит предупреждение на экране.',
  ],
  ['gbk', '水箱没有水的时候，水泵必须停止。操作员可以在屏幕上看到一个警告。'],
  ['shift_jis', 'タンクに水がないとき、ポンプは停止しなければならない。画面に警告を表示する。'],
  ['euc-kr', '탱크에 물이 없으면 펌프는 정지해야 한다. 운영자는 화면에서 경고를 볼 수 있다.'],
  ['windows-1252', '“Größe” – 5 °C ± 2, à l’été, informações'],
])('%s is detected', (encoding, sentence) => {
  const text = `ID,Title\nR-1,${sentence}\n`;
  expect(decode(iconv.encode(text, encoding))).toMatchObject({
    text,
    guess: { line: 2, check: 'ASSUMED_ENCODING' },
  });
});

test('a stray byte leaves the UTF-8 of its own line alone', () => {
  const bytes = Buffer.concat([Buffer.from('Насос it'), Buffer.from([0x92]), Buffer.from('s')]);
  expect(decode(bytes).text).toBe('Насос it’s');
});

test('too little text is a warning, until trk.yaml states the encoding', async () => {
  const project = await api.project({ 'docs/adr/1-a.md': iconv.encode('# 水泵\n', 'gbk') });
  expect(await project.findings()).toMatchObject([{ check: 'UNCERTAIN_ENCODING' }]);
  await project.sync({ 'trk.yaml': 'encoding: gbk' });
  expect([await project.item('adr:1', 'title'), await project.findings()]).toEqual([{ title: '水泵' }, []]);
  await expect(async () => project.sync({ 'trk.yaml': 'encoding: klingon' })).rejects.toThrow(
    'not an encoding',
  );
});
