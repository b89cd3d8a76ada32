import { foldStatus } from '../../model/phases.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import type { Markdown } from '../text/markdown.js';
import { parseDay, parseNumber } from '../text/scalars.js';
import { sectionsTitled, textOf, within } from '../text/spans.js';
import { rowsIn } from '../text/tables.js';
import { consulting } from '../text/unreadable.js';
import {
  checkMarkers,
  commonFacts,
  consultAll,
  emptySections,
  generatedSpans,
  onBoard,
  type Facts,
  type Siblings,
} from './facts.js';
import { checkFrontMatter } from './front-matter.js';
import { prdFacts, srsFacts } from './plans.js';

export function readMission(file: SourceFile, id: string): void {
  new Document(file).state(`mission:${id}`);
}

/** An epic has no status of its own. It follows from its voyages. */
export function readEpic(
  file: SourceFile,
  id: string,
  voyageReadmes: readonly string[],
  siblings: Siblings,
): void {
  const key = `epic:${id}`;
  const document = new Document(file);
  const voyages = voyageReadmes.map((path) =>
    consulting(path, () => foldStatus(new Document(file.consult(path)).properties.text('status') ?? 'draft')),
  );
  const all = (status: string): boolean => voyages.every((each) => each === status);
  document.linkTo(key, 'part_of', 'mission', 'mission');
  document.linkTo(key, 'serves', 'bearing', 'bearing');
  const { markdown } = document;
  checkFrontMatter(document, key, id);
  checkMarkers(file, markdown, key, 'GENERATED');
  const documents = consultAll(file, siblings);
  const keel = { ...commonFacts(file, markdown, siblings, documents), ...prdFacts(documents.get('PRD.md')) };
  const status = all('draft') ? 'draft' : all('done') ? 'done' : 'active';
  document.state(key, { status, ...onBoard(keel) }, generatedSpans(markdown));
}

export function readVoyage(file: SourceFile, id: string, epic: string, siblings: Siblings): void {
  const key = `voyage:${id}`;
  const document = new Document(file);
  file.link(key, 'part_of', `epic:${epic}`, document.properties.lineOf('epic') ?? 1);
  const { markdown, properties } = document;
  checkFrontMatter(document, key, id);
  checkMarkers(file, markdown, key, 'DOCUMENTS', 'GENERATED');
  const documents = consultAll(file, siblings);
  const keel = { ...commonFacts(file, markdown, siblings, documents), ...srsFacts(documents.get('SRS.md')) };
  const status = properties.text('status') ?? 'draft';
  document.state(key, { status, ...onBoard(keel) }, generatedSpans(markdown));
}

const BRIEF_SECTIONS = [['Hypothesis'], ['Problem Space'], ['Success Criteria'], ['Open Questions']];
const ADR_SECTIONS = ['Status', 'Context', 'Decision', 'Constraints', 'Consequences', 'Verification'];

/** Keel's template writes the boxes with no bullet, and Keel looks for its three choices anywhere in the file. */
function isRecommended(assessment: Markdown): boolean {
  const boxes = sectionsTitled(assessment, 'Recommendation').flatMap((section) =>
    within(assessment.listItems, section),
  );
  return (
    boxes.some(({ checked }) => checked) ||
    assessment.prose.some((line) => /\[[xX]\] (Proceed|Park|Decline)/.test(line))
  );
}

export function readBearing(file: SourceFile, id: string, siblings: Siblings): void {
  const key = `bearing:${id}`;
  const document = new Document(file);
  checkFrontMatter(document, key, id);
  const documents = consultAll(file, siblings);
  const [brief, assessment] = [documents.get('BRIEF.md'), documents.get('ASSESSMENT.md')];
  const keel: Facts = {
    ...commonFacts(file, document.markdown, siblings, documents),
    empty: brief ? emptySections(brief, BRIEF_SECTIONS) : [],
    recommended: assessment !== undefined && isRecommended(assessment),
  };
  document.linkFrom('epic', 'serves', key, 'epic');
  document.state(key, {
    status: document.properties.text('status') ?? 'exploring',
    ...onBoard(keel, assessment && factorsIn(assessment)),
    ...(brief && { body: textOf(brief, [brief.body]) }),
  });
}

/** The rows of an assessment that score a factor, as in `| Impact | 4 | … |`. */
function factorsIn(assessment: Markdown): Record<string, number> {
  const factors: Record<string, number> = {};
  for (const { cells } of rowsIn(assessment, assessment.body)) {
    const [name = '', score = ''] = cells.map(plainText);
    const parsed = parseNumber(score.replace(/\s*\/\s*5$/, ''));
    if (/^(impact|confidence|effort|risk)$/i.test(name) && 'value' in parsed)
      factors[name.toLowerCase()] ??= parsed.value;
  }
  return factors;
}

export function readAdr(file: SourceFile, idInPath: string): void {
  const document = new Document(file);
  const { properties } = document;
  const key = `adr:${properties.text('id') ?? idInPath}`;
  checkFrontMatter(document, key, idInPath);
  const missing = ADR_SECTIONS.filter((title) => sectionsTitled(document.markdown, title).length === 0);
  if (missing.length > 0) {
    file.report(
      'MISSING_SECTION',
      1,
      `${key} has no section ${missing.join(', ')}.`,
      'Add a heading with that name, and write the section.',
      key,
    );
  }
  document.linkTo(key, 'supersedes', 'supersedes', 'adr');
  document.linkFrom('superseded-by', 'supersedes', key, 'adr');
  const decidedAt = properties.text('decided_at');
  const day = parseDay(decidedAt ?? '');
  document.state(key, {
    status: properties.text('status') ?? 'proposed',
    ...onBoard(commonFacts(file, document.markdown, new Map(), new Map()), {
      decided_at: decidedAt,
      date: 'value' in day ? day.value : undefined,
    }),
  });
}
