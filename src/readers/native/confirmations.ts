import type { Confirmation } from '../../model/file-report.js';
import { decode, refuseConflict } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';

export const LOCK_FILE = 'trk.lock';

const HEADER = `# Written by \`trk confirm\`. Commit it. Each line is a link, and what its upstream item meant when the link was
# last known to be sound. In a merge conflict keep the lines of both sides, and run \`trk suspects\`.
`;

/** One link on each line, so that two branches that confirm different links merge without a conflict. */
export function parseLock(bytes: Buffer): Confirmation[] {
  const lines = decode(bytes).text.split('\n');
  refuseConflict(lines);
  return lines.flatMap((line, at) => {
    if (line.trim() === '' || line.startsWith('#')) return [];
    const [from, type, to, meaning, extra] = line.trim().split('\t');
    if (from && type && to && meaning && extra === undefined) return { from, type, to, meaning };
    throw new Unreadable(
      'a line should have four parts with tabs between them: from, type, to and a digest',
      at + 1,
    );
  });
}

export function formatLock(confirmations: readonly Confirmation[]): string {
  return (
    HEADER +
    confirmations
      .map(({ from, type, to, meaning }) => `${from}\t${type}\t${to}\t${meaning}\n`)
      .sort()
      .join('')
  );
}
