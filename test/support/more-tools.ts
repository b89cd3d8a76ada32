// One small repository for each of Kiro, BMAD, Task Master, StrictDoc and Sphinx-Needs.
import { dedent } from './folders.js';

const dedented = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, dedent(text)]));

export const KIRO = dedented({
  '.kiro/specs/loans/requirements.md': `
    # Requirements Document

    ### Phase 1

    1. Not a criterion

    ### Requirement 1

    **User Story:** As a café owner, I want a ladder.

    #### Acceptance Criteria

    1. WHEN a tool is lent THEN the shed SHALL record it
    2. WHEN a tool returns THEN the shed SHALL close the loan

    ### Requirement 2: Reminders

    1. The shed SHALL remind

    **Later:**
    2. The shed SHALL remind again
    3. The shed SHALL give up
    `,
  '.kiro/specs/loans/tasks.md': `
    # Implementation Plan

    - [-] 1. Loans
    - [x] 1.1 Record them
      - Write \`src/loans.py\`

      - _Requirements: 1.1_
    - [ ]* 1.2 Test them
      - **Validates: Requirements 1.2**

    ## [ ] 2. Remind

    _Krav: 2.1-2.2_
    `,
  'src/loans.py': 'def lend(): pass\n',
});

export const BMAD = dedented({
  '_bmad-output/planning-artifacts/prd.md': `
    # Café PRD

    - **FR1:** Loans are recorded
    - **FR2:** Loans are closed
    *   NFR1: It is quick
    `,
  '_bmad-output/planning-artifacts/epics.md': `
    # Epics

    FR1: Loans are recorded

    ## FR Coverage Map

    FR2: Epic 2 - Closing

    ## Epic 1: Lending

    ### Story 1.1: Record loans

    **FRs covered:** FR1

    ## Epic 2: Returns

    ### Story 2.1: Close loans

    ### Story 2.2: Send thanks
    `,
  '_bmad-output/implementation-artifacts/sprint-status.yaml': `
    development_status:
      epic-1: done
      1-1-record-loans: done
      2-1-close-loans: ready-for-dev
    `,
  '_bmad-output/implementation-artifacts/1-1-record-loans.md': `
    # Story 1.1: Record loans

    Status: review

    ## Acceptance Criteria

    1. A loan is stored
    2. It has a date

    ## Tasks / Subtasks

    - [x] Store it (AC: #1, #2)
      - [x] Add a table
    - [ ] Date it (AC: 2)

    ### File List

    - \`src/loans.py\` (new)
    `,
  '_bmad/core/tool.py': 'x = 1\n',
  'src/loans.py': 'def lend(): pass\n',
});

const TASKS = [
  { id: 1, title: 'Café', status: 'done', details: 'First this.\nThen src/loans.py.', dependencies: [] },
  {
    id: '2',
    title: 'Return',
    status: 'in-progress',
    dependencies: [1],
    subtasks: [
      { id: 1, title: 'Form', status: 'done', dependencies: [1] },
      { id: 2, title: 'Mail', dependencies: [1] },
      { id: 3, title: 'Fine', status: 'cancelled', dependencies: ['2.2'] },
    ],
  },
];
export const TASK_MASTER = {
  '.taskmaster/tasks/tasks.json': JSON.stringify(
    { master: { tasks: TASKS, metadata: {} }, v2: { tasks: [{ id: 1, title: 'Later' }] } },
    null,
    2,
  ),
  '.taskmaster/tasks/task_001.txt': '# Task ID: 1\n',
  'src/loans.py': 'def lend(): pass\n',
};

export const STRICTDOC = dedented({
  'docs/pump.sdoc': `
    [DOCUMENT]
    TITLE: Café pump

    [GRAMMAR]
    ELEMENTS:
    - TAG: REQUIREMENT
      RELATIONS:
      - TYPE: Parent

    [[SECTION]]
    TITLE: Running

    [REQUIREMENT]
    UID: SYS-1
    STATUS: Under discussion
    STATEMENT: >>>
    It pumps. For example:

    [REQUIREMENT]
    UID: EXAMPLE-1
    <<<
    RELATIONS:
    - TYPE: Child
      VALUE: SW-2

    [REQUIREMENT]
    UID: SW-1
    TITLE: Start
    RELATIONS:
    - TYPE: Parent
      VALUE: SYS-1
      ROLE: Refines
    - TYPE: File
      VALUE: src/start.c
      FUNCTION: start

    [REQUIREMENT]
    UID: SW-2
    TITLE: Stop

    [REQUIREMENT]
    TITLE: No id

    [TEST_CASE]
    UID: TC-1
    RELATIONS:
    - TYPE: Parent
      VALUE: SW-2

    [[/SECTION]]
    `,
  'strictdoc.toml': '[project]\n',
  'src/start.c': 'void start() {}\n',
});

export const SPHINX_NEEDS = dedented({
  'docs/conf.py': `
    extensions = ["sphinx_needs"]
    needs_types = [dict(directive="req", prefix="R_"), {"directive": "swreq", "prefix": "S_"}]
    needs_extra_links = [{"option": "author"}]
    `,
  'docs/index.rst': `
    Café
    ====

    .. req:: Pump
       :id: R_1
       :status: agreed

       It pumps.

       .. swreq:: Start
          :id: S_1
          :satisfies:
             R_1[version==1]
          :author: KIM

    .. req:: No id

    .. person:: Kim
       :id: KIM

    .. test:: By hand
       :id: T_1
       :links: S_1; S_2

    .. code-block:: rst

       .. req:: An example
          :id: R_9

    So is this::

       .. req:: Another
    `,
  'docs/more.md': `
    :::{swreq} Stop
    :id: S_2
    :links: R_1

    It stops.
    :::
    `,
  'src/start.py': '# req-Id: S_1\n',
});

export const MORE_SAMPLES = { KIRO, BMAD, TASK_MASTER, STRICTDOC, SPHINX_NEEDS };
