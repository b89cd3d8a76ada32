import type { Command } from 'commander';
import { UnknownItem, withStep, type Guidance } from '../../../client/guidance.js';
import { remark } from '../../../client/progress.js';
import type { Report } from '../../../client/report.js';
import { nounOf } from '../../../features/delivery/words.js';
import type { Kind } from '../../../model/kinds.js';
import { EXIT } from '../../outcome.js';

export function guided(command: Command, made: Report, guidance: Guidance | null | undefined): Report {
  return withStep(command.optsWithGlobals(), made, guidance);
}

/** An id that names nothing is an error, from which the list of its kind is the way to recover. */
export function unknownItem(command: Command, kind: Kind, written: string): Report {
  return recoveryFrom(command, new UnknownItem(kind, written));
}

export function recoveryFrom(command: Command, error: unknown): Report {
  if (!(error instanceof UnknownItem)) throw error;
  const { code, message, kind } = error;
  remark(`trk: ${message}`);
  process.exitCode = EXIT.error;
  const made = { json: { error: { code, message } }, text: () => [] };
  return guided(command, made, { recoveryStep: { command: `trk ${nounOf(kind)} list` } });
}
