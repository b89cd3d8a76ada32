import { dedent } from './folders.js';

const dedented = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, dedent(text)]));

export const SPEC_KIT = dedented({
  '.specify/memory/constitution.md':
    '# C\n\n## Core Principles\n\n### I. Café first (NON-NEGOTIABLE)\nAlways.\n\n### [PRINCIPLE_2_NAME]\n\n## Governance\n\n### Amendments\n',
  '.specify/scripts/setup.sh': '',
  'specs/001-a/spec.md': `
    # Feature Specification: Vélo hire

    **Status**: Draft

    ### User Story 1 - Return a bike (Priority: P1)

    1. **Given** a dock, **When** I push, **Then** it locks

    ## Requirements

    \`\`\`
    - **FR-009**: Only an example
    \`\`\`
    - **FR-001**: Docks
      MUST lock [NEEDS CLARIFICATION: which lock?]
    - **FR-005**: Bikes MUST ring
      - **FR-005a:** Loudly
    - ~~**FR-006**: Gone~~

    ## Success Criteria

    - **SC-001**: Nine in ten return

    ## Traceability

    | FR-001 | US1 |
  `,
  'specs/001-a/tasks.md': `
    ## Phase 1: Locks

    - [X] T001 [P] [US1] Lock for FR-001 in (\`src/dock.ts:12\`), with SHA-256 and src/later.ts
    - [ ] T002 Ring, FR-005–FR-005a (depends on T001)
    - [ ] Not a task
  `,
  'specs/001-a/checklists/requirements.md': '- [ ] T009 Not a task either\n',
  'specs/001-b/spec.md': '# Feature Specification: Other\n\n- **FR-001**: Another\n',
  'src/dock.ts': '',
});

const delta = (operation, name) => `## ${operation} Requirements\n\n### Requirement: ${name}\nIt SHALL.\n`;

export const OPENSPEC = dedented({
  'openspec/specs/hire/docks/spec.md': `
    # Docks

    ## Requirements

    ### Requirement: Dock locking
    When a vélo arrives, the dock
    SHALL lock.

    \`\`\`md
    ### Requirement: In a fence
    \`\`\`

    #### Scenario: Full
    - **WHEN** it is full

    #### Scenario: Full

    ### Requirement: Ringing {#ring}
    It SHALL ring.

    ### Requirement: Lights
  `,
  'openspec/changes/louder/proposal.md': '## Why\nToo quiet.\n',
  'openspec/changes/louder/tasks.md': '- [x] 1.1 Edit `src/bell.ts`\n  - [ ] Listen\n',
  'openspec/changes/louder/specs/hire/docks/spec.md': delta('ADDED', 'Horn') + delta('MODIFIED', 'Ringing'),
  'openspec/changes/archive/2026-01-02-locks/proposal.md': '# Change: Locks\n[[ticket:long-gone]]\n```\n',
  'openspec/changes/archive/2026-01-02-locks/specs/hire/docks/spec.md':
    delta('ADDED', 'Dock locking') + delta('ADDED', 'Since removed'),
  'src/bell.ts': '// [[ticket:louder]]\n',
});

export const BACKLOG = dedented({
  'backlog/config.yml': 'task_prefix: back\nstatuses: [Ideas, Baking, Served]\n',
  'backlog/tasks/readme.md': '---\nid: task-1\n---\n',
  'backlog/tasks/back-1 - Fix.md': `
    ---
    id: BACK-1
    title: Fix: the café dock #12
    status: Baking
    assignee: [@kim, "lee"]
    reporter: @kim
    milestone: The pilot
    due_date: 31 March 2026
    dependencies: [task-2.1, back-3]
    modified_files: [src/dock.ts, src/deleted.ts]
    ---

    ## Acceptance Criteria
    <!-- AC:BEGIN -->
    - [x] #1 It locks
    - [ ] #3 It opens
    <!-- AC:END -->
    <!-- DOD:BEGIN -->
    - [ ] #1 Not a criterion
    <!-- DOD:END -->
  `,
  'backlog/tasks/back-2.01 - Part.md':
    '---\nid: back-2.01\nstatus: Ideas\nparent_task_id: 1\n---\n## Acceptance Criteria\n- [ ] Old style\n',
  'backlog/drafts/draft-1 - Idea.md': '---\nid: DRAFT-1\nstatus: Done\ndependencies: [task-99]\n---\n',
  'backlog/archive/tasks/back-1 - Old.md': '---\nid: BACK-1\nstatus: Done\ndependencies: [task-99]\n---\n',
  'backlog/archive/tasks/back-3 - Old.md': '---\nid: BACK-3\nstatus: Odd\n---\n',
  'backlog/milestones/m-2 - pilot.md': '---\nid: m-2\ntitle: "The Pilot"\n---\n',
  'backlog/decisions/decision-3 - NFC.md': '---\nid: decision-3\ndate: 2026-01-02\nstatus: accepted\n---\n',
  'src/dock.ts': '',
});

export const OFT = dedented({
  'doc/system.md': `
    # System

    \`\`\`
    req~fenced~1
    \`\`\`
    <!--
    req~commented~1
    -->
    <!-- oft:off -->
    \`req~off~1\`
    <!-- oft:on -->

    ## Vélos lock
    \`req~lock~2\`

    They do, as
    \`req~ring~1\` says.

    Needs: dsn

    ## Ring
    \`req~ring~1\`

    Needs:
    - dsn

    ## Latch
    \`dsn~latch~1\`

    Covers:

    * [\`req~lock~2\`](#lock)

    Tags: a, b
    Needs: impl, utest

    ---

    \`dsn --> impl : req~ring~1\`

    ## Later
    req~later~1
    Status: proposed
    Needs: dsn
  `,
  'src/latch.c': '// [impl->dsn~latch~1]\nchar *s = "[ impl~bell~3 -> dsn~ring~1 ]";\n',
});

/** The fingerprints are Python's: hashlib over the UID, the text and `str(references)`. */
export const DOORSTOP = dedented({
  'reqs/.doorstop.yml': "settings:\n  digits: 3\n  prefix: SYS\n  sep: ''\n",
  'reqs/SYS001.yml': 'level: 1.10\ntext: |\n  Vélos lock.  \n',
  'reqs/SYS002.yml': 'header: Ringing\ntext: Bikes ring.\nreferences:\n- path: src/bell.c\n  type: file\n',
  'reqs/SYS003.yml': 'level: 2.0\nnormative: no\ntext: A heading\n',
  'reqs/SYS004.yml': 'active: false\nlinks: [SYS999]\ntext: Off\n',
  'reqs/low/.doorstop.yml': 'settings:\n  prefix: LOW\n  parent: SYS\n  sep: "-"\n  itemformat: markdown\n',
  'reqs/low/LOW-001.md':
    '---\nlinks:\n- SYS1: AlOZ4Wzf4iz9nMXjLy0N0fyUwdCArYgQCS0IlvB5zNM=\n- SYS002: nz39gUPML6papKHA1c0bOddHpG-O-JNnjltIniJSw7g=\nref: bell.c\n---\n\n# Latch\n\nIt clicks.\n',
  'reqs/low/README.md': '# Not an item\n',
  'old/.doorstop.yml': 'settings: { prefix: OLD }\n',
  'old/.doorstop.skip': '',
  'old/OLD001.yml': 'text: Skipped\n',
  'src/bell.c': '',
});

export const SAMPLES = { SPEC_KIT, OPENSPEC, BACKLOG, OFT, DOORSTOP };

export const under = (root, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${root}/${path}`, text]));
