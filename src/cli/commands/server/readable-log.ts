import { remark } from '../../../client/progress.js';

/** Shows the server's log, whose records are JSON, as lines for a person at a terminal. */
export const READABLE_LOG = {
  write(record: string): void {
    const { time, level, msg, stack, ...details } = JSON.parse(record) as Record<string, string | undefined>;
    const clock = new Date(time ?? '').toTimeString().slice(0, 8);
    const facts = Object.entries(details).map(([name, value]) => `${name}=${value}`);
    remark([clock, level, msg, ...facts].join('  '));
    for (const line of stack?.split('\n') ?? []) remark(`    ${line}`);
  },
};
