import { statSync } from 'node:fs';
import { mismatchOf, splitExpectation } from '../features/delivery/expectations.js';
import { JUDGE, MANUAL } from '../features/delivery/proofs.js';
import { invalid } from '../model/errors.js';
import type { Settings } from './keel-settings.js';
import { runCommand } from './run-command.js';
import { pathInside } from './write-files.js';

const SECONDS = 30;
const RECORDING_SECONDS = 60;

export interface Proof {
  readonly story: string;
  readonly criterion: string;
  readonly method: string;
}

export interface ProofRun {
  /** Null when it waits for a person. */
  readonly passed: boolean | null;
  /** Why it did not pass. */
  readonly problem: string | null;
  readonly output: string;
}

export interface ProofPlace {
  readonly root: string;
  /** Where proofs run unless the settings say otherwise. */
  readonly directory: string;
  readonly settings: Settings;
}

/** Runs one criterion's method. Nothing passes unless a command ran to its end, with status 0 and the right output. */
export async function runProof(
  { story, criterion, method }: Proof,
  { root, directory, settings }: ProofPlace,
): Promise<ProofRun> {
  const waits = (problem: string): ProofRun => ({ passed: null, problem, output: '' });
  const fails = (problem: string): ProofRun => ({ passed: false, problem, output: '' });
  if (method.toLowerCase() === MANUAL) return waits('a person has to check it');

  const { command: written, expectation } = splitExpectation(method.toLowerCase() === JUDGE ? JUDGE : method);
  const [id = ''] = written.split(/\s/);
  const technique = settings.techniques.find((each) => each.id === id);
  const unusable = settings.disabled.includes(id)
    ? 'is disabled'
    : technique && !technique.command
      ? 'has no command'
      : undefined;
  if (unusable) return (written === JUDGE ? waits : fails)(`${id} ${unusable} in keel.toml`);

  const command = technique ? `${technique.command}${written.slice(id.length)}` : written;
  const folder = settings.directory ?? (technique && id !== 'vhs' ? '.' : directory);
  const cwd = pathInside(root, folder);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw invalid(`Proofs are to run in ${folder}, which is not a folder.`);
  const seconds = settings.timeout ?? (id === 'vhs' ? RECORDING_SECONDS : SECONDS);
  const result = await runCommand(command, {
    cwd,
    seconds,
    env: { TRK_STORY: story, TRK_CRITERION: criterion },
  });

  let problem: string | undefined;
  if (result.timedOut) problem = `it was stopped after ${seconds} s`;
  else if (result.status !== 0)
    problem = result.status === null ? 'a signal ended it' : `it exited with ${result.status}`;
  else if (expectation)
    problem = result.truncated ? 'its output is too long to compare' : mismatchOf(expectation, result);
  const output = result.stdout + result.stderr + (result.truncated ? '\n[the rest was dropped]\n' : '');
  return {
    passed: problem === undefined,
    problem: problem ?? null,
    output: output.replaceAll('\0', '\uFFFD'),
  };
}
