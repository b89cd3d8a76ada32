import { CommanderError } from 'commander';
import { type Gate, type Report } from '../client/report.js';
import { printable, style } from '../client/wording.js';
import { messageOf, TrkError } from '../model/errors.js';

export const EXIT = { passed: 0, gateFailed: 1, error: 2 } as const;

export function printReport(report: Report, asJson: boolean | undefined): void {
  const { gate } = report;
  if (asJson) {
    printJson({ ...report.json, ...(gate && { gate }) });
  } else {
    const verdict = gate
      ? ['', `${gate.passed ? style.good('✓ Passed') : style.bad('✗ Failed')}: ${printable(gate.reason)}`]
      : [];
    process.stdout.write(`${[...report.text(), ...verdict].join('\n')}\n`);
  }
  if (gate?.passed === false) process.exitCode = EXIT.gateFailed;
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Nothing to count is never success, whatever the minimum. */
export function minimumGate(what: string, percent: number | null, min: number | undefined): Gate | undefined {
  if (min === undefined) return undefined;
  if (percent === null) return { passed: false, reason: `${what} has nothing to count.` };
  return { passed: percent >= min, reason: `${what} is ${percent}%, and the minimum is ${min}%.` };
}

/** Passes when each gate that was asked for does. If any fails, its reason alone is given. */
export function allGates(...gates: (Gate | undefined)[]): Gate | undefined {
  const asked = gates.filter((gate) => gate !== undefined);
  const failed = asked.filter(({ passed }) => !passed);
  const reason = (failed.length > 0 ? failed : asked).map((gate) => gate.reason).join(' ');
  return asked.length === 0 ? undefined : { passed: failed.length === 0, reason };
}

export function reportFailure(error: unknown, asJson: boolean): void {
  const isUsage = error instanceof CommanderError;
  const code = error instanceof TrkError ? error.code : isUsage ? 'BAD_REQUEST' : 'INTERNAL_ERROR';
  const message = messageOf(error).replace(/^error: /, '');
  const detail =
    code === 'INTERNAL_ERROR' && !(error instanceof TrkError) && error instanceof Error
      ? error.stack
      : undefined;
  process.stderr.write(`trk: ${(detail ?? message).split('\n').map(printable).join('\n')}\n`);
  if (asJson) printJson({ error: { code, message } });
}
