import { resolve } from 'node:path';
import { nounOf, shellWord } from '../features/delivery/words.js';
import { TrkError } from '../model/errors.js';
import type { Kind } from '../model/kinds.js';
import { plainReference } from '../model/references.js';
import { type ProjectOptions } from './options.js';
import { type Report } from './report.js';
import { printable, style } from './wording.js';

export interface Guidance {
  readonly nextStep?: { readonly command: string } | null;
  readonly recoveryStep?: { readonly command: string } | null;
}

/** Adds a report's one step. It takes along the options that chose the project, so that it runs as printed. */
export function withStep(
  options: ProjectOptions,
  made: Report,
  guidance: Guidance | null | undefined,
): Report {
  const step = guidance?.nextStep ?? guidance?.recoveryStep;
  if (!step) return made;
  const { dir, project, url } = options;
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

/** An id that names no item of the kind that was asked for. */
export class UnknownItem extends TrkError {
  constructor(
    readonly kind: Kind,
    written: string,
  ) {
    super('NOT_FOUND', `There is no ${nounOf(kind)} "${written}".`);
  }
}
