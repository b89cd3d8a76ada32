import { isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { knownPhase } from '../../model/phases.js';
import { linkNamedFiles, type SourceFiles } from '../code/named-files.js';
import type { SourceFile } from '../source-file.js';
import { listIn, parseJson, textIn } from '../text/json.js';
import { Unreadable } from '../text/unreadable.js';

interface Task {
  readonly tag: string;
  /** A subtask's id starts with its parent's, as in `3.2`. */
  readonly id: string;
  readonly parent: string | undefined;
  readonly data: JsonObject;
}

const idIn = (value: Json | undefined): string | undefined => textIn(value)?.replace(/[\s\p{Cc}]+/gu, '-');
const keyOf = (tag: string, id: string): string => `ticket:${tag}#${id}`;

/** Each top key is a tag with its own tasks. Older files have one list, which the tool now calls `master`. */
function tasksIn(value: Json, refuse: (holder: JsonObject, problem: string) => void): Task[] {
  if (!isJsonObject(value)) throw new Unreadable('it should hold tags, each with a list of tasks');
  const below = (holder: JsonObject, list: string, tag: string, parent?: string): Task[] =>
    listIn(holder[list]).flatMap((data) => {
      const own = isJsonObject(data) ? idIn(data.id) : undefined;
      if (!isJsonObject(data) || own === undefined) {
        refuse(isJsonObject(data) ? data : holder, `One of the ${list} of ${parent ?? tag} has no id`);
        return [];
      }
      const id = parent === undefined || own.startsWith(`${parent}.`) ? own : `${parent}.${own}`;
      return [{ tag, id, parent, data }, ...below(data, 'subtasks', tag, id)];
    });
  const tags: [string, Json][] = Array.isArray(value.tasks) ? [['master', value]] : Object.entries(value);
  return tags.flatMap(([tag, holder]) => {
    if (!isJsonObject(holder)) return [];
    if (holder.tasks !== undefined && !Array.isArray(holder.tasks))
      refuse(holder, `The tasks of ${tag} are not a list`);
    return below(holder, 'tasks', idIn(tag) ?? 'master');
  });
}

export function doneKeys(text: string, root: string): string[] {
  try {
    return tasksIn(JSON.parse(text) as Json, () => undefined)
      .filter(({ data }) => knownPhase(textIn(data.status) ?? '') === 'DONE')
      .map(({ tag, id }) => keyOf(root + tag, id));
  } catch (error) {
    // A version in history may have been broken.
    if (error instanceof SyntaxError || error instanceof Unreadable) return [];
    throw error;
  }
}

export function readTasks(file: SourceFile, sources: SourceFiles): void {
  const { value, lineOf } = parseJson(file.text());
  const tasks = tasksIn(value, (holder, problem) => file.complain(lineOf(holder), problem));
  const keys = new Set(tasks.map(({ tag, id }) => keyOf(tag, id)));
  for (const { tag, id, parent, data } of tasks) {
    const line = lineOf(data);
    const [title = '', description, details, strategy] = [
      'title',
      'description',
      'details',
      'testStrategy',
    ].map((name) => textIn(data[name]));
    const stepOf = parent === undefined ? undefined : keyOf(tag, parent);
    const key = file.item({
      key: keyOf(tag, id),
      title: title.replace(/\s+/g, ' '),
      line,
      status: textIn(data.status) ?? 'pending',
      body:
        [description, details, strategy && `## Test strategy\n\n${strategy}`].filter(Boolean).join('\n\n') ||
        null,
      fields: {
        tag,
        priority: textIn(data.priority),
        assignee: textIn(data.assignee),
        complexity: data.complexity,
      },
      semantics: { stepOf: stepOf && file.whole(stepOf), unmarked: true },
    });
    if (stepOf) file.link(key, 'part_of', stepOf, line);
    for (const other of listIn(data.dependencies).flatMap((each) => idIn(each) ?? [])) {
      // In a subtask, a bare number is a sibling if there is one, and else a task.
      const sibling = keyOf(tag, `${parent}.${other}`);
      const isSibling = parent !== undefined && keys.has(sibling) && sibling !== key;
      file.link(key, 'depends_on', isSibling ? sibling : keyOf(tag, other), line);
    }
    // All of a task's text stands on a few lines of the file, so each line of it is given at the task's own.
    for (const text of [title, description, details, strategy].flatMap((each) => each?.split('\n') ?? []))
      linkNamedFiles(file, sources, text, { key, line });
  }
}
