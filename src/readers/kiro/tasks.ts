import type { Semantics } from '../../model/semantics.js';
import { linkNamedFiles, type SourceFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { statusOfMark } from '../text/boxes.js';
import { plainText } from '../text/inline.js';
import { splitBox, type Markdown, type Span } from '../text/markdown.js';
import { textOf } from '../text/spans.js';
import { citationsIn, type Range } from './citations.js';

/** A star straight after the box makes a task optional. */
const TASK =
  /^(\\?\*(?!\*) ?)?(~~)?(?:\*\*)?(?:Task )?(\d{1,3}(?:\.\d{1,3}){0,3}[a-z]?)(?:[.:：、]|(?= |\*))(?:\*\*)? ?(\(P\) )?(.*)$/i;

interface Task extends Span {
  readonly id: string;
  readonly title: string;
  readonly textEnd: number;
  readonly status: string;
  readonly isOptional: boolean;
  readonly isParallel: boolean;
}

export function tasksIn({ listItems, sections, body }: Markdown): Task[] {
  const headings = sections.map((each) => ({ ...each, ...splitBox(each.title), textEnd: each.bodyLine - 1 }));
  const found = [...listItems, ...headings]
    .sort((a, b) => a.line - b.line)
    .flatMap(({ mark, text, line, textEnd }) => {
      const [, star, struck, id, parallel, rest = ''] = TASK.exec(text) ?? [];
      if (mark === undefined || id === undefined) return [];
      const title = plainText(rest.replace(/~~|\*\*/g, ''));
      const status = struck ? 'dropped' : statusOfMark(mark);
      return { id, title, line, textEnd, status, isOptional: Boolean(star), isParallel: Boolean(parallel) };
    });
  // Details are not always indented, so a task runs to the next task or heading.
  let next = 0;
  return found.map((task, at) => {
    while ((sections[next]?.line ?? Infinity) <= task.line) next++;
    return {
      ...task,
      end: Math.min(found[at + 1]?.line ?? Infinity, sections[next]?.line ?? body.end + 1) - 1,
    };
  });
}

export function progressOf(tasks: readonly Task[]): Semantics['featureTasks'] {
  const needed = tasks.filter(({ isOptional, status }) => !isOptional && status !== 'dropped');
  if (needed.length === 0) return 'NONE';
  return needed.every(({ status }) => status === 'done') ? 'DONE' : 'OPEN';
}

/** `resolve` gives the ids that some cited ranges stand for. */
export function readTasks(
  file: SourceFile,
  name: string,
  resolve: (ranges: readonly Range[]) => string[],
  sources: SourceFiles,
): void {
  const document = new Document(file);
  const { markdown } = document;
  const tasks = tasksIn(markdown);
  const spec = `spec:${name}`;
  const byId = new Map(tasks.map((task) => [task.id, task]));
  for (const task of tasks) {
    const { id, title, status, line, textEnd, end } = task;
    // Subtasks are often not indented, so the number says whose they are.
    const parent = id.includes('.') ? byId.get(id.replace(/\.[^.]+$/, '')) : undefined;
    const optional = task.isOptional || parent?.isOptional;
    const ticket = {
      key: `ticket:${name}#${id}`,
      title,
      status,
      body: textOf(markdown, [{ line: textEnd + 1, end }]),
      fields: { optional: optional || undefined, parallel: task.isParallel || undefined },
      semantics: { stepOf: file.whole(spec), optional, unmarked: true },
    };
    const key = document.statePart(ticket, task);
    file.link(key, 'part_of', spec, line);
    if (parent) file.link(key, 'part_of', `ticket:${name}#${parent.id}`, line);
    const lines = markdown.shown.slice(line - 1, end);
    lines.forEach((text, at) => {
      for (const cited of resolve(citationsIn(text, true)))
        file.link(key, 'implements', `requirement:${name}#${cited}`, line + at);
    });
    linkNamedFiles(file, sources, lines.join('\n'), { key, line });
  }
}
