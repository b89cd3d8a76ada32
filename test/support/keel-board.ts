import { createHash } from 'node:crypto';

export const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const table = (marker, rows) => `<!-- BEGIN ${marker} -->\n${rows.join('\n')}\n<!-- END ${marker} -->\n`;

/** A small board with one of everything. */
export const BOARD = {
  '.keel/missions/M1/README.md': '---\nid: M1\ntitle: Lend more\nstatus: active\n---\n',
  '.keel/missions/M1/CHARTER.md':
    '## Goals\n\n| ID | Description | Verification |\n|--|--|--|\n| MG-01 | Loans rise | board: E1 |\n',
  '.keel/bearings/E1/README.md': '---\nid: E1\ntitle: Do people renew?\nstatus: laid\nepic: E1\n---\n',
  '.keel/bearings/E1/BRIEF.md': '## Hypothesis\n\nThey do.\n',
  '.keel/adrs/A1-keep-it-simple.md':
    '---\nid: A1\ntitle: Keep it simple\nstatus: accepted\ndecided_at: 2026-02-03T10:00:00\n---\n',
  '.keel/epics/E1/README.md': '---\nid: E1\ntitle: Renewals\nmission: M1\n---\n',
  '.keel/epics/E1/PRD.md': [
    '# Renewals\n\n## Goals & Objectives\n',
    '| ID | Goal | Success Metric | Target |\n|--|--|--|--|\n| GOAL-01 | Fewer fines | Fines | Half |\n| GOAL-02 | Fair queues | Waits | Same |\n',
    '## Scope\n\n### In Scope\n\n- [SCOPE-01] Loan renewals\n\n### Out of Scope\n\n- [SCOPE-02] Payments\n\n## Requirements\n',
    table('FUNCTIONAL_REQUIREMENTS', [
      '| ID | Requirement | Goals | Priority |',
      '|--|--|--|--|',
      '| FR-01 | Renew by `web|phone` | GOAL-01 | must |',
      '',
      '| FR-02 | Refuse late loans | GOAL-01/GOAL-02 | should |',
    ]),
  ].join('\n'),
  '.keel/epics/E1/voyages/V1/README.md': '---\nid: V1\ntitle: First cut\nstatus: in-progress\n---\n',
  '.keel/epics/E1/voyages/V1/SRS.md': [
    table('FUNCTIONAL_REQUIREMENTS', [
      '| ID | Requirement | Source | Scope |',
      '|--|--|--|--|',
      '| SRS-01 | A button | FR-01 | SCOPE-01 |',
      '| SRS-02 | A check | FR-02 | |',
    ]),
    table('NON_FUNCTIONAL_REQUIREMENTS', [
      '| ID | Requirement | Source |',
      '|--|--|--|',
      '| SRS-NFR-01 | Quick | FR-01, FR-02 |',
    ]),
  ].join('\n'),
  '.keel/stories/S1/README.md': `
    ---
    # system-managed
    id: S1
    title: Renew a loan
    status: done
    scope: E1/V1
    governed-by: [A1]
    operator-signal: pulse
    ---

    ## Acceptance Criteria

    - [x] [SRS-01/AC-01] It renews <!-- verify: echo a, b, proof: ac-1.log, SRS-01:start:end-->
     - [x] [SRS-02/AC-01] [SRS-NFR-01/AC-01] It refuses <!-- verify: manual, SRS-02:start:end -->
  `,
  '.keel/stories/S1/EVIDENCE/ac-1.log': 'ok',
  '.keel/stories/S1/manifest.yaml': `id: S1\nevidence:\n  ? EVIDENCE/ac-1.log\n  : ${sha256('ok')}\n`,
  '.keel/knowledge/K1.md':
    '---\nsource_story_id: S1\n---\n### K1: Ask early\n\n| Field | Value |\n|--|--|\n| **Insight** | Sooner helps |\n| **Score** | 0.8 |\n| **Applied** | |\n',
};

const PRD = [
  '## Problem Statement\n\nFines.\n\n## Goals & Objectives\n\n| ID | Goal |\n|--|--|\n| GOAL-01 | Fewer fines |\n\n## Users\n\nReaders.\n',
  '## Scope\n\n### In Scope\n\n- [SCOPE-01] Renewals\n\n### Out of Scope\n\n- [SCOPE-02] Payments\n\n## Functional Requirements\n',
  table('FUNCTIONAL_REQUIREMENTS', [
    '| ID | Requirement | Goals |',
    '|--|--|--|',
    '| FR-01 | Renew | GOAL-01 |',
  ]),
  '## Non-Functional Requirements\n',
  table('NON_FUNCTIONAL_REQUIREMENTS', [
    '| ID | Requirement | Goals |',
    '|--|--|--|',
    '| NFR-01 | Quick | GOAL-01 |',
  ]),
  '## Verification Strategy\n\nTests.\n\n## Assumptions\n\nNone.\n\n## Open Questions & Risks\n\nNone.\n\n## Success Criteria\n',
  table('SUCCESS_CRITERIA', ['- [ ] Fines halve']),
].join('\n');
const ROWS = ['| ID | Requirement | Scope | Source |', '|--|--|--|--|'];

export const EPIC = '.keel/epics/E1';
export const VOYAGE = `${EPIC}/voyages/V1`;
export const STORY = '.keel/stories/S1';

/** A board with nothing wrong: a planned voyage, whose one story is in the backlog. */
export const HEALTHY = {
  [`${EPIC}/README.md`]: `---\nid: E1\ntitle: Renewals\n---\n\n${table('GENERATED', [])}`,
  [`${EPIC}/PRD.md`]: PRD,
  [`${VOYAGE}/README.md`]: `---\nid: V1\ntitle: First Cut\nstatus: planned\n---\n\n${table('DOCUMENTS', [])}\n${table('GENERATED', [])}`,
  [`${VOYAGE}/SDD.md`]: '# Design\n\nA button. `TODO:` in code is no placeholder. <!-- TODO: nor here -->\n',
  [`${VOYAGE}/SRS.md`]: [
    '## Scope\n\nIn scope:\n- [SCOPE-01] Renewals\n\nOut of scope:\n- [SCOPE-02] Payments\n\n## Requirements\n',
    table('FUNCTIONAL_REQUIREMENTS', [...ROWS, '| SRS-01 | A button | SCOPE-01 | FR-01 |']),
    table('NON_FUNCTIONAL_REQUIREMENTS', [...ROWS, '| SRS-NFR-01 | Quick | SCOPE-01 | NFR-01 |']),
  ].join('\n'),
  [`${STORY}/README.md`]: [
    '---\nid: S1\ntitle: Renew a Loan\ntype: feat\nstatus: backlog\nscope: E1/V1\n---\n\n## Acceptance Criteria\n',
    '- [x] [SRS-01/AC-01] It renews <!-- verify: echo renewed == renewed, SRS-01:start:end -->',
    '- [x] [SRS-NFR-01/AC-01] It is quick <!-- verify: llm-judge, SRS-NFR-01:start:end -->\n',
  ].join('\n'),
};
