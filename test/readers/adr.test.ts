import { useServer } from '../support/server.js';

const api = useServer();
const records = async (project) =>
  (await project.all('items', 'name title status phase ... on Adr { date }')).map((adr) =>
    Object.values(adr),
  );

test("Nygard's style, in the folder that .adr-dir names", async () => {
  const project = await api.project({
    '.adr-dir': 'architecture/log\n',
    'architecture/log/0007-use-nfc.md':
      '# 7. Use NFC\n\nDate: 2024-02-01\n\n## Status\n\nSuperceded by [9. Use QR](0009-use-qr.md)\n\n## Context\n',
    'architecture/log/0009-use-qr.md':
      '# 9. Use QR\n\nDate: 2024-05-01\n\n## Status\n\nAccepted\n\nSupercedes [7. Use NFC](0007-use-nfc.md)\n\nAmended by [10. Big](0010-big.md)\n',
    'architecture/log/0010-big.md':
      '# 10. Big codes\n\n## Status\n\n**Accepted** (2024-06-01)\n\nAmends [9. Use QR](0009-use-qr.md)\n',
  });
  expect(await records(project)).toEqual([
    ['0007', 'Use NFC', 'Superceded', 'DROPPED', '2024-02-01'],
    ['0009', 'Use QR', 'Accepted', 'DONE', '2024-05-01'],
    ['0010', 'Big codes', 'Accepted', 'DONE', null],
  ]);
  expect(await project.links()).toEqual(['adr:0009 supersedes adr:0007', 'adr:0010 mentions adr:0009']);
});

test('MADR 2 to 4, with categories that repeat numbers', async () => {
  const project = await api.project({
    'docs/adr/0001-a.md':
      '# A\n\n* Status: superseded by [ADR-0002](0002-b.md)\n* Date: 2020-01-02\n\n## Context\n',
    'docs/adr/0002-b.md': '---\nstatus: superseded by ADR-0003\n---\n# B',
    'docs/adr/0003-c.md': '# C\n\n## Example\n\n```\nstatus: on hold\n```\n',
    'docs/adr/ui/0001-d.md': '---\nstatus: proposed\ndate: 2024-03-04\n---\n# D',
    'docs/adr/index.md': '# Index',
    'docs/adr/adr-template.md': '# {title}',
  });
  expect(await records(project)).toEqual([
    ['0001', 'A', 'superseded', 'DROPPED', '2020-01-02'],
    ['0002', 'B', 'superseded', 'DROPPED', null],
    ['0003', 'C', null, null, null],
    ['ui/0001', 'D', 'proposed', 'OPEN', '2024-03-04'],
  ]);
  expect(await project.links()).toEqual(['adr:0002 supersedes adr:0001', 'adr:0003 supersedes adr:0002']);
  expect([await project.item('adr:1', 'name'), await project.findings()]).toEqual([{ name: '0001' }, []]);
});
