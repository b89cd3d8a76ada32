import { RE2JS } from 're2js';
import { messageOf } from '../../model/errors.js';

export interface Expectation {
  readonly operator: '==' | 'contains' | '~=';
  readonly expected: string;
}

const WORDS = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\])+/g;

/** Splits `node -v contains "v20"`. An operator within quotes, or within the shell's own `test`, is the command's. */
export function splitExpectation(method: string): { command: string; expectation?: Expectation } {
  const operator = [...method.matchAll(WORDS)].findLast(([word]) => ['==', 'contains', '~='].includes(word));
  if (!operator) return { command: method };
  const [command, rest] = [
    method.slice(0, operator.index).trim(),
    method.slice(operator.index + operator[0].length).trim(),
  ];
  const quoted = /^"((?:\\.|[^"\\])*)"$|^'([^']*)'$/.exec(rest);
  const isShells =
    operator[0] === '==' && /(^|[;&|(!]\s*|\bif\s+)(test|\[\[?|\(\()\s[^;&|\]]*$/.test(command);
  if (command === '' || rest === '' || isShells || (!quoted && /(^|\s)(&&|\|\|?|\d?>)|;\s/.test(rest)))
    return { command: method };
  const expected = quoted ? (quoted[2] ?? (quoted[1] ?? '').replaceAll('\\"', '"')) : rest;
  return { command, expectation: { operator: operator[0] as Expectation['operator'], expected } };
}

/** Why some output does not meet an expectation, or undefined when it does. `==` sees standard output only. */
export function mismatchOf(
  { operator, expected }: Expectation,
  output: { stdout: string; stderr: string },
): string | undefined {
  const shown = JSON.stringify(expected);
  if (operator === '==') return output.stdout.trim() === expected ? undefined : `its output is not ${shown}`;
  const text = `${output.stdout}\n${output.stderr}`;
  if (operator === 'contains')
    return text.includes(expected) ? undefined : `its output does not contain ${shown}`;
  try {
    return RE2JS.compile(expected, RE2JS.MULTILINE).matcher(text).find()
      ? undefined
      : `its output does not match ${shown}`;
  } catch (error) {
    return `${shown} is not a regular expression: ${messageOf(error)}`;
  }
}
