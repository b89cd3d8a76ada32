import type { SourceFiles } from '../code/named-files.js';
import { linkNamedFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { textOf } from '../text/spans.js';
import { rowsIn } from '../text/tables.js';
import { consulting } from '../text/unreadable.js';
import { definitionsIn, REQUIREMENT_ID, spelled, storiesIn } from './spec.js';
import { TASK_ID, taskId, tasksIn } from './task-list.js';

const TAGS = /^(?:[*_]{0,2}\[(?:P|US\d[^[\]]{0,40})\][*_]{0,2} ?){1,20}/i;
const INFERRED = { inferred: true };
/** A longer range is taken for its two ends, which keeps the links of a file in proportion to its length. */
const MAX_RANGE = 200;

/** Finds the ids that a text names. `FR-001 to FR-004` names those between as well. */
function idFinder(
  pattern: string,
  spell: (id: string) => string,
  known: readonly string[],
): (text: string) => string[] {
  const named = new RegExp(
    String.raw`(?<![\p{L}\d-])(${pattern})(?: ?(?:[-–—]|\.{2,3}|to|through) ?(${pattern}))?`,
    'giu',
  );
  const places = new Map(known.map((id, at) => [id, at]));
  return (text) =>
    [...text.matchAll(named)].flatMap(([, first = '', last = first]) => {
      const ends = [spell(first), spell(last)];
      const [from = NaN, to = NaN] = ends.map((id) => places.get(id));
      return from < to && to - from < MAX_RANGE ? known.slice(from, to + 1) : ends;
    });
}

export function readTasks(
  file: SourceFile,
  feature: string,
  spec: string | undefined,
  sources: SourceFiles,
): void {
  const document = new Document(file);
  const { markdown } = document;
  const specText = spec === undefined ? undefined : consulting(spec, () => file.consult(spec).markdown());
  const defined = specText ? definitionsIn(specText).map(({ id }) => id) : [];
  const stories = specText ? storiesIn(specText) : [];
  const tasks = tasksIn(markdown);
  const isDefined = new Set(defined);
  const requirementsIn = idFinder(REQUIREMENT_ID, spelled, defined);
  const taskIdsIn = idFinder(
    TASK_ID,
    taskId,
    tasks.map(({ id }) => id),
  );
  const requirement = (id: string): string => `requirement:${feature}#${id}`;

  tasks.forEach(({ id, status, rest, line, textEnd, end, stage, isOptional }, at) => {
    const tags = TAGS.exec(rest)?.[0] ?? '';
    const span = { line, end: Math.min(end, (tasks[at + 1]?.line ?? Infinity) - 1) };
    const tagged = [...tags.matchAll(/US(\d+[a-z]?)/gi)].map(([, story = '']) => `US${story.toLowerCase()}`);
    // A task with no tag, in the phase of one story, is that story's.
    const [phased, another] = [...(stage ?? '').matchAll(/\b(?:User Story |US-?)(\d+[a-z]?)\b/gi)].map(
      ([, story]) => `US${story}`,
    );
    const implied =
      tagged.length === 0 && !another && phased && stories.includes(phased) ? phased : undefined;
    const story = tagged.length > 1 ? undefined : (implied ?? tagged.find((each) => stories.includes(each)));
    const ticket = {
      key: `ticket:${feature}#${id}`,
      title: plainText(rest.slice(tags.length)),
      status,
      body: textOf(markdown, [{ line: textEnd + 1, end: span.end }]),
      fields: { parallel: /\[P\]/i.test(tags), stage },
      semantics: {
        unmarked: true,
        optional: isOptional,
        stepOf: spec && file.whole(story ? requirement(story) : `spec:${feature}`),
      },
    };
    const key = document.statePart(ticket, span);
    const text = [rest, ...markdown.shown.slice(textEnd, span.end)].join('\n');

    if (spec) file.link(key, 'part_of', `spec:${feature}`, line);
    for (const each of tagged) file.link(key, 'implements', requirement(each), line);
    if (implied) file.link(key, 'implements', requirement(implied), line, INFERRED);
    for (const cited of requirementsIn(text)) {
      // SHA-256 has the shape of an id too, but an FR that the spec lacks is a fault worth a finding.
      if (cited.startsWith('SC-') && isDefined.has(cited))
        file.link(key, 'serves', `goal:${feature}#${cited}`, line, INFERRED);
      else if (isDefined.has(cited) || /^N?FR-/.test(cited))
        file.link(key, 'implements', requirement(cited), line, INFERRED);
    }
    for (const [, clause = ''] of text.matchAll(/\b(?:depends on|blocked by):? ([^()\n;]*)/gi)) {
      for (const other of taskIdsIn(clause))
        if (other !== id) file.link(key, 'depends_on', `ticket:${feature}#${other}`, line, INFERRED);
    }
    linkNamedFiles(file, sources, text, { key, line, promisesFiles: status === 'done' });
  });

  // A coverage table has requirements in one cell of a row, and their tasks in another.
  const isTask = new Set(tasks.map(({ id }) => id));
  for (const { cells, line } of rowsIn(markdown, markdown.body)) {
    const cited = cells.map((cell) =>
      requirementsIn(cell).filter((id) => isDefined.has(id) && !id.startsWith('SC-')),
    );
    const own = cited.findIndex(({ length }) => length > 0);
    const serving = cells
      .flatMap((cell, at) => (at === own ? [] : taskIdsIn(cell)))
      .filter((id) => isTask.has(id));
    for (const id of cited[own] ?? [])
      for (const task of serving)
        file.link(`ticket:${feature}#${task}`, 'implements', requirement(id), line, INFERRED);
  }
  if (tasks.length === 0 && markdown.listItems.some(({ checked }) => checked !== undefined)) {
    file.report(
      'UNREAD_PATH',
      1,
      `No check box in ${file.path} has an id, so none is a task.`,
      'Write each as "- [ ] T001 …".',
    );
  }
}
