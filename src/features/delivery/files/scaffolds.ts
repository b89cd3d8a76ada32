// The files that a new item starts with. A TODO: marks each thing that its author still has to write.
import type { FileWrite } from '../../../model/file-write.js';
import type { Json } from '../../../model/json.js';
import { titleCase } from '../../../readers/keel/titles.js';
import { timestampOf } from '../hierarchy.js';
import { newKeelId } from '../ids.js';
import { inlineText, markdownTable, oneLine, unitText } from '../markdown.js';
import { yamlLine } from './document-edit.js';

export interface NewEntity {
  /** The board's folder. */
  readonly board: string;
  readonly id: string;
  readonly title: string;
  /** Its place among its siblings. */
  readonly index?: number;
  readonly now: number;
}

export function frontMatter(values: Readonly<Record<string, Json | undefined>>): string {
  const lines = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : yamlLine(name, value),
  );
  return `---\n${lines.join('\n')}\n---`;
}

export function page(path: string, ...blocks: string[]): FileWrite {
  return { path, content: `${blocks.join('\n\n')}\n`, isNew: true };
}

export function marked(marker: string, text = ''): string {
  return `<!-- BEGIN ${marker} -->\n${text && `${text}\n`}<!-- END ${marker} -->`;
}

const todo = (heading: string, prompt: string): string => `## ${heading}\n\nTODO: ${prompt}`;

/** The front matter and the heading of an entity's README. */
export function headOf(
  { id, index, title, now }: NewEntity,
  more: Readonly<Record<string, Json | undefined>>,
): string {
  const cased = titleCase(title);
  return `${frontMatter({ id, index, title: cased, created_at: timestampOf(now), ...more })}\n\n# ${cased}`;
}

export function boardFiles(board: string): FileWrite[] {
  return [
    page(`${board}/README.md`, '# Planning Board', marked('GENERATED', 'The board is empty.')),
    page(`${board}/.gitignore`, '# Evidence is kept, even where other logs are ignored.\n!*.log'),
    page(
      `${board}/.gitattributes`,
      '# Evidence is hashed, so its line endings must stay as they are.\n**/EVIDENCE/** -text',
    ),
  ];
}

export const SETTINGS = page(
  'keel.toml',
  '[verification]\n# Where proofs run, from the root of the repository.\ndirectory = "."',
);

export function bearingFiles(bearing: NewEntity): FileWrite[] {
  const folder = `${bearing.board}/bearings/${bearing.id}`;
  return [
    page(
      `${folder}/README.md`,
      headOf(bearing, { status: 'exploring' }),
      'The research starts in [BRIEF.md](BRIEF.md).',
    ),
    page(
      `${folder}/BRIEF.md`,
      `# ${titleCase(bearing.title)}: Brief`,
      todo('Hypothesis', 'what you believe, in a form that could turn out false.'),
      todo('Problem Space', 'who is affected, and how.'),
      todo('Success Criteria', 'what would settle the question.'),
      todo('Open Questions', 'what you do not know yet.'),
    ),
  ];
}

export function surveyFile(folder: string, title: string): FileWrite {
  return page(
    `${folder}/SURVEY.md`,
    `# ${title}: Survey`,
    todo('Findings', 'what you found, with its sources.'),
    todo('Alternatives', 'what else exists.'),
  );
}

export function assessmentFile(folder: string, title: string): FileWrite {
  const rows = ['Impact', 'Confidence', 'Effort', 'Risk'].map((factor) => [
    factor,
    '',
    'TODO: a score from 1 to 5, and why.',
  ]);
  return page(
    `${folder}/ASSESSMENT.md`,
    `# ${title}: Assessment`,
    `## Scoring Factors\n\n${markdownTable(['Factor', 'Score', 'Rationale'], rows)}`,
    '## Recommendation\n\n- [ ] Proceed\n- [ ] Park\n- [ ] Decline',
  );
}

function requirements(headers: string[], functional: string[], other: string[]): string {
  return [
    '## Requirements',
    '### Functional Requirements',
    marked('FUNCTIONAL_REQUIREMENTS', markdownTable(headers, [functional])),
    '### Non-Functional Requirements',
    marked('NON_FUNCTIONAL_REQUIREMENTS', markdownTable(headers, [other])),
  ].join('\n\n');
}

export function epicFiles(
  epic: NewEntity,
  { bearing, problem }: { bearing?: string; problem?: string },
): FileWrite[] {
  const folder = `${epic.board}/epics/${epic.id}`;
  const goal = ['GOAL-01', 'TODO: an outcome', 'TODO: how it is measured', 'TODO: how much'];
  return [
    page(
      `${folder}/README.md`,
      headOf(epic, { bearing }),
      'Its requirements are in [PRD.md](PRD.md).',
      '## Voyages',
      marked('GENERATED'),
    ),
    page(
      `${folder}/PRD.md`,
      `# ${titleCase(epic.title)}: Product Requirements`,
      `## Problem Statement\n\n${problem ? inlineText(problem) : 'TODO: what is wrong today, and for whom.'}`,
      `## Goals & Objectives\n\n${markdownTable(['ID', 'Goal', 'Success Metric', 'Target'], [goal])}`,
      todo('Users', 'who they are, and what they need.'),
      '## Scope\n\n### In Scope\n\n- [SCOPE-01] TODO: something that this covers\n\n### Out of Scope\n\n- [SCOPE-02] TODO: something that it leaves out',
      requirements(
        ['ID', 'Requirement', 'Goals', 'Priority', 'Rationale'],
        ['FR-01', 'TODO: what it does', 'GOAL-01', 'must', 'TODO: why'],
        ['NFR-01', 'TODO: how well it does it', 'GOAL-01', 'must', 'TODO: why'],
      ),
      todo('Verification Strategy', 'how the requirements will be proved.'),
      todo('Assumptions', 'what is taken for granted.'),
      todo('Open Questions & Risks', 'what could change the plan.'),
      `## Success Criteria\n\n${marked('SUCCESS_CRITERIA', '- [ ] TODO: what is true once this is done')}`,
    ),
  ];
}

export const VOYAGE_DOCUMENTS = markdownTable(
  ['Document', 'Description'],
  [
    ['[SRS.md](SRS.md)', 'What it has to do'],
    ['[SDD.md](SDD.md)', 'How it will do it'],
  ],
);

export function voyageFiles(
  voyage: NewEntity,
  epic: { id: string; folder: string },
  goal?: string,
): FileWrite[] {
  const [folder, title] = [`${epic.folder}/voyages/${voyage.id}`, titleCase(voyage.title)];
  return [
    page(
      `${folder}/README.md`,
      headOf(voyage, { status: 'draft', epic: epic.id, goal }),
      '## Documents',
      marked('DOCUMENTS', VOYAGE_DOCUMENTS),
      '## Stories',
      marked('GENERATED'),
    ),
    page(
      `${folder}/SRS.md`,
      `# ${title}: Software Requirements`,
      "## Scope\n\nIn scope:\n\n- [SCOPE-01] TODO: the part of the PRD's scope that this delivers",
      requirements(
        ['ID', 'Requirement', 'Scope', 'Source', 'Verification'],
        ['SRS-01', 'TODO: what the software does', 'SCOPE-01', 'FR-01', 'TODO: how it is proved'],
        ['SRS-NFR-01', 'TODO: how well it does it', 'SCOPE-01', 'NFR-01', 'TODO: how it is proved'],
      ),
    ),
    page(
      `${folder}/SDD.md`,
      `# ${title}: Software Design`,
      todo('Overview', 'the parts, and how they fit together.'),
      todo('Key Decisions', 'what was chosen, and why.'),
    ),
  ];
}

export interface StoryDetails {
  readonly type: string;
  readonly scope?: string;
  /** The rows of its voyage's SRS that it is to prove. */
  readonly rows: readonly string[];
}

const SUMMARY = todo('Summary', 'what changes, and why.');

export function storyFile(story: NewEntity, { type, scope, rows }: StoryDetails): FileWrite {
  const criteria = rows.map(
    (row) =>
      `- [ ] [${row}/AC-01] TODO: what shows that ${row} holds <!-- verify: manual, ${row}:start:end -->`,
  );
  return page(
    `${story.board}/stories/${story.id}/README.md`,
    headOf(story, { type, status: 'icebox', scope }),
    SUMMARY,
    `## Acceptance Criteria\n\n${criteria.join('\n') || '- [ ] TODO: what shows that it is done <!-- verify: manual -->'}`,
  );
}

export function ticketFile(
  folder: string,
  { id, title, now }: Omit<NewEntity, 'board'>,
  type: string,
): FileWrite {
  const head = frontMatter({ id, status: 'todo', type, created_at: timestampOf(now) });
  return page(
    `${folder}/${id}.md`,
    head,
    `# ${title}`,
    '## Acceptance Criteria\n\n- [ ] TODO: what shows that it is done',
  );
}

/** The form of a unit is in a comment, so a story that taught nothing needs no unit. */
export function reflectionFile(
  folder: string,
  title: string,
  note: string | undefined,
  now: number,
): FileWrite {
  const example = unitText(newKeelId(now), 'The lesson in a line', () => '');
  return page(
    `${folder}/REFLECT.md`,
    frontMatter({ created_at: timestampOf(now) }),
    `# Reflection: ${oneLine(title)}`,
    `## Knowledge\n\n<!--\nFor a lesson that others should have, move this out of the comment. Insight and Suggested Action are required.\n\n${example}\n-->`,
    `## Observations\n\n${note ? inlineText(note) : 'TODO: what was hard, and what surprised you.'}`,
  );
}
