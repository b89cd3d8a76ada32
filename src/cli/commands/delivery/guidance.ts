import { resolve } from 'node:path';
import type { Command } from 'commander';
import { TrkError } from '../../../model/errors.js';
import type { Kind } from '../../../model/kinds.js';
import { plainReference } from '../../../model/references.js';
import { nounOf, shellWord } from '../../../workflow/words.js';
import type { GlobalOptions } from '../../arguments.js';
import { EXIT, type Report } from '../../outcome.js';
import { printable, remark, style } from '../../terminal.js';

export interface Guidance {
  readonly nextStep?: { readonly command: string } | null;
  readonly recoveryStep?: { readonly command: string } | null;
}

/** Adds a report's one step. It takes along the options that chose the project, so that it runs as printed. */
export function guided(command: Command, made: Report, guidance: Guidance | null | undefined): Report {
  const step = guidance?.nextStep ?? guidance?.recoveryStep;
  if (!step) return made;
  const { dir, project, url } = command.optsWithGlobals<GlobalOptions>();
  const given = Object.entries({
    '-C': dir && resolve(dir),
    '--project': step.command.includes(' --project ') ? undefined : project,
    '--url': url,
  });
  const text = [
    step.command,
    ...given.flatMap(([flag, value]) => (value ? `${flag} ${shellWord(value)}` : [])),
  ].join(' ');
  const [key, label] = guidance?.nextStep ? ['next_step', 'Next'] : ['recovery_step', 'To recover'];
  return {
    ...made,
    json: { ...made.json, guidance: { [key]: { command: text } } },
    text: () => [...made.text(), '', `${label}: ${style.strong(printable(text))}`],
  };
}

/** What a user typed for an item of a kind, as a reference to that kind alone. */
export function referenceTo(kind: Kind, written: string): string {
  const reference = plainReference(written, kind);
  if (reference.startsWith(`${kind}:`)) return reference;
  throw new TrkError('VALIDATION_FAILED', `"${written}" is not a ${nounOf(kind)}.`);
}

/** An id that names nothing is an error, from which the list of its kind is the way to recover. */
export function unknownItem(command: Command, kind: Kind, written: string): Report {
  const message = `There is no ${nounOf(kind)} "${written}".`;
  remark(`trk: ${message}`);
  process.exitCode = EXIT.error;
  const made = { json: { error: { code: 'NOT_FOUND', message } }, text: () => [] };
  return guided(command, made, { recoveryStep: { command: `trk ${nounOf(kind)} list` } });
}
