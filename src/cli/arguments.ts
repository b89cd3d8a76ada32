import { InvalidArgumentError, type Command } from 'commander';
import { type ProjectOptions } from '../client/options.js';

export interface GlobalOptions extends ProjectOptions {
  readonly json?: boolean;
}

export function globalsOf(command: Command): GlobalOptions {
  const options = command.optsWithGlobals<GlobalOptions>();
  const { TRK_URL, TRK_BRANCH, TRK_SOURCE } = process.env;
  return {
    ...options,
    url: options.url ?? (TRK_URL || undefined),
    branch: options.branch ?? (TRK_BRANCH || undefined),
    source: options.source ?? (TRK_SOURCE || undefined),
  };
}

const LARGEST_INT = 2 ** 31 - 1;

export function wholeNumber(min: number, max = LARGEST_INT): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number ${max === LARGEST_INT ? `of ${min} or more` : `from ${min} to ${max}`}.`,
    );
  };
}

export function percentage(text: string): number {
  return wholeNumber(0, 100)(text.replace(/%$/, ''));
}

/** `--kind a,b` and `--kind a --kind b` alike. */
export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((part) => part.trim())];
}

export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
    if (choice) return choice;
    throw new InvalidArgumentError(`Give one of ${choices.join(', ').toLowerCase()}.`);
  };
}
