// The work that planning files hold today, and which of it a commit is about.
import { posix } from 'node:path';
import { kindOf } from '../../model/keys.js';
import { groupBy, unique } from '../../model/lists.js';
import type { Config } from '../../readers/config.js';
import type { Job } from '../../readers/format.js';
import { SourceFile, type Contents } from '../../readers/source-file.js';
import { Unreadable } from '../../readers/text/unreadable.js';
import { resultOf } from '../job-results.js';
import { markOfLine } from './ticks.js';

export interface Task {
  readonly key: string;
  /** What it is part of, innermost first: its story and feature, or its parent ticket. */
  readonly above: readonly string[];
  /** As in `markOfLine`. Absent when the whole file is this one task, as a ticket's or a change's is. */
  readonly mark?: string;
  readonly unmarked?: boolean;
}

export function tasksIn(job: Job, config: Config, contents: Contents): Task[] {
  const { items, links } = resultOf(job, config, contents);
  const wholes = groupBy(
    links.filter(({ type }) => type === 'part_of'),
    ({ from }) => from,
  );
  const partOf = (key: string): string[] => (wholes.get(key) ?? []).map(({ to }) => to);
  const tickets = items.filter(({ key }) => kindOf(key) === 'ticket');
  if (tickets.length === 0) {
    const owners = unique(items.flatMap(({ key }) => (kindOf(key) === 'criterion' ? partOf(key) : [])));
    return owners.length === 1 && kindOf(owners[0] ?? '') === 'ticket'
      ? owners.map((key) => ({ key, above: [] }))
      : [];
  }
  const lines =
    tickets.length > 1 || tickets[0]?.semantics?.stepOf ? linesOf(job.path, config, contents) : undefined;
  return tickets.map(({ key, line, semantics }) => ({
    key,
    above: unique([...(semantics?.stepOf ? [semantics.stepOf] : []), ...partOf(key)]),
    mark: job.doneIn
      ? key
      : lines && !(tickets.length === 1 && line === 1 && !/\[.?\]/.test(lines[0] ?? ''))
        ? markOfLine(lines[line - 1] ?? '')
        : undefined,
    unmarked: semantics?.unmarked ?? undefined,
  }));
}

function linesOf(path: string, config: Config, contents: Contents): string[] {
  try {
    return new SourceFile(path, config, contents).peek().split('\n');
  } catch (error) {
    if (error instanceof Unreadable) return [];
    throw error;
  }
}

/** The one piece of work that some tasks make up: the task itself, or the nearest thing that all are part of. */
export function commonWork(tasks: readonly Task[]): string | undefined {
  const [first, ...others] = tasks.map(({ key, above }) => [key, ...above]);
  return first?.find((key) => others.every((lineage) => lineage.includes(key)));
}

const ID = /[a-z][a-z\d]{0,15}-\d+(?:\.\d+)*/;
const LEADING_ID = new RegExp(`^${ID.source}`);
const ABOUT_THE_PLAN =
  /^(docs\b|\w+\((backlog|tasks?|specs?)\))|^(\w+(\(.*\))?: *)?(add|create|update|archive|plan) (sub-?)?tasks?\b/;
const MAY_NAME = /-|task \d/i;
const CLOSING = /^\W*(clos|fix|resolv|implement|complet|task|ticket|story|change)\w*\b/i;

/** Finds the planning files that a commit message names: by the id that starts a file's name, or by a change's folder. */
export function messageMatcher(plans: readonly Job[]): (message: string) => Job[] {
  const nameOfPlan = ({ path }: Job): string | undefined => {
    const { dir, name } = posix.parse(path.toLowerCase());
    const folder = posix.basename(dir).replace(/^\d{4}-\d\d-\d\d-/, '');
    return name === 'proposal' && /-.*-/.test(folder) ? folder : LEADING_ID.exec(name)?.[0];
  };
  let byName: Map<string | undefined, Job[]> | undefined;
  return (message) => {
    if (!MAY_NAME.test(message)) return [];
    // The rest of a message often points at other work.
    const [subject = '', ...body] = message.toLowerCase().split('\n');
    if (ABOUT_THE_PLAN.test(subject)) return [];
    const text = [subject, ...body.filter((line) => line.length < 80 && CLOSING.test(line))].join(' ');
    const words = text.replace(/\btask (?=\d)/g, 'task-').match(/[a-z\d]+(?:[-.][a-z\d]+)+/g) ?? [];
    return words.flatMap((word) => {
      byName ??= groupBy(plans, nameOfPlan);
      const found = byName.get(word) ?? [];
      return found.length === 1 ? found : [];
    });
  };
}
