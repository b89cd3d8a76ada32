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

test('a status in a table, over wrapped lines, or in another markup', async () => {
  const project = await api.project({
    'docs/adr/0001-a.md': '# A\n\n| | |\n|---|---|\n| **Status** | Accepted |\n| Date | 2026-01-05 |\n',
    'docs/adr/0002-b.md':
      '# B\n\n| Status | Date |\n|---|---|\n| Superseded by [3](0003-c.rst) | 2026-01-06 |\n',
    'docs/adr/0003-c.rst': 'C\n=\n\nStatus\n------\n\nSuperseded\nby :doc:`0004-d`\n',
    'docs/adr/0004-d.adoc': '= D\n\n== Status\n\nAccepted\n\nSupersedes\nxref:0005-e.md[E]\n',
    'docs/adr/0005-e.md':
      '# E\n\n## Status\n\nReverted by a vote.\n\n## Context\n\n| Status | 404 |\n|---|---|\n',
  });
  expect(await records(project)).toEqual([
    ['0001', 'A', 'Accepted', 'DONE', '2026-01-05'],
    ['0002', 'B', 'Superseded', 'DROPPED', '2026-01-06'],
    ['0003', 'C', 'Superseded', 'DROPPED', null],
    ['0004', 'D', 'Accepted', 'DONE', null],
    ['0005', 'E', 'Reverted', 'DROPPED', null],
  ]);
  expect(await project.links()).toEqual([
    'adr:0003 supersedes adr:0002',
    'adr:0004 supersedes adr:0003',
    'adr:0004 supersedes adr:0005',
  ]);
});

test('records of one day, and a log in each package', async () => {
  const project = await api.project({
    'docs/adr/20260105-use-queues.md': '# Queues\n',
    'docs/adr/20260105-use-tabs.md': '# Tabs\n',
    'docs/adr/20260202-x.md': '# X\n\n- Status: superseded by\n  [tabs](20260105-use-tabs.md)\n',
    'packages/web/docs/adr/0001-a.md': '# A\n\nStatus: superseded by ADR-0002\n',
    'packages/web/docs/adr/WEB-ADR-0002-b.md': '# B\n',
    'packages/web/integration-tests/docs/adr/0001-sample.md': '# Sample\n',
  });
  expect(await project.keys()).toHaveLength(5);
  expect(await project.links()).toEqual([
    'adr:20260105-use-tabs supersedes adr:20260202',
    'adr:packages/web/WEB-ADR-0002-b supersedes adr:packages/web/0001',
  ]);
  expect(await project.findings()).toEqual([]);
});
