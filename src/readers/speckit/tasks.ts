import type { SourceFiles } from '../code/named-files.js';
import { linkNamedFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { textOf } from '../text/spans.js';
import { consulting } from '../text/unreadable.js';
import { definitionsIn, REQUIREMENT_ID, spelled } from './spec.js';

const TASK_ID = String.raw`T-?\d{1,6}[a-z]?(?:\.\d{1,3})?(?![\p{L}\d])`;
const TASK = new RegExp(String.raw`^(\[[-~/]\] )?(~~)?[*_[]{0,3}(${TASK_ID})[*_\]:.]{0,4} ?(.*)$`, 'iu');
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

const taskId = (written: string): string => `T${written.slice(1).toLowerCase()}`;

export function readTasks(
  file: SourceFile,
  feature: string,
  spec: string | undefined,
  sources: SourceFiles,
): void {
  const document = new Document(file);
  const { markdown } = document;
  const defined =
    spec === undefined
      ? []
      : consulting(spec, () => definitionsIn(file.consult(spec).markdown()).map(({ id }) => id));
  const tasks = markdown.listItems.flatMap((item) => {
    const [, otherBox, struck, id, rest = ''] = TASK.exec(item.text) ?? [];
    if (id === undefined || (item.checked === undefined && !otherBox)) return [];
    const status = struck
      ? 'dropped'
      : item.checked
        ? 'done'
        : otherBox && otherBox !== '[-] '
          ? 'in progress'
          : 'open';
    return { ...item, id: taskId(id), status, rest: rest.replaceAll('~~', '') };
  });
  const isDefined = new Set(defined);
  const requirementsIn = idFinder(REQUIREMENT_ID, spelled, defined);
  const tasksIn = idFinder(
    TASK_ID,
    taskId,
    tasks.map(({ id }) => id),
  );
  const stages = markdown.sections.filter(({ level }) => level === 2).reverse();

  tasks.forEach(({ id, status, rest, line, textEnd, end }, at) => {
    while ((stages.at(-1)?.end ?? Infinity) < line) stages.pop();
    const stage = stages.at(-1);
    const tags = TAGS.exec(rest)?.[0] ?? '';
    const span = { line, end: Math.min(end, (tasks[at + 1]?.line ?? Infinity) - 1) };
    const body = textOf(markdown, [{ line: textEnd + 1, end: span.end }]);
    const fields = {
      parallel: /\[P\]/i.test(tags),
      stage: stage && stage.line < line ? stage.title.slice(0, 200) : undefined,
    };
    const key = document.statePart(
      { key: `ticket:${feature}#${id}`, title: plainText(rest.slice(tags.length)), status, body, fields },
      span,
    );
    const text = [rest, ...markdown.shown.slice(textEnd, span.end)].join('\n');

    for (const [, story = ''] of tags.matchAll(/US(\d+[a-z]?)/gi))
      file.link(key, 'implements', `requirement:${feature}#US${story.toLowerCase()}`, line);
    for (const cited of requirementsIn(text)) {
      // SHA-256 has the shape of an id too, but an FR that the spec lacks is a fault worth a finding.
      if (cited.startsWith('SC-') && isDefined.has(cited))
        file.link(key, 'serves', `goal:${feature}#${cited}`, line, INFERRED);
      else if (isDefined.has(cited) || /^N?FR-/.test(cited))
        file.link(key, 'implements', `requirement:${feature}#${cited}`, line, INFERRED);
    }
    for (const [, clause = ''] of text.matchAll(/\b(?:depends on|blocked by):? ([^()\n;]*)/gi)) {
      for (const other of tasksIn(clause))
        if (other !== id) file.link(key, 'depends_on', `ticket:${feature}#${other}`, line, INFERRED);
    }
    linkNamedFiles(file, sources, text, { key, line });
  });
  if (tasks.length === 0 && markdown.listItems.some(({ checked }) => checked !== undefined)) {
    file.report(
      'UNREAD_PATH',
      1,
      `No check box in ${file.path} has an id, so none is a task.`,
      'Write each as "- [ ] T001 …".',
    );
  }
}
