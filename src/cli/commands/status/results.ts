import type { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ask, graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, style } from '../../../client/wording.js';
import { invalid } from '../../../model/errors.js';
import { counted, listed } from '../../../model/lists.js';
import type { TestCase } from '../../../model/test-cases.js';
import { Unreadable } from '../../../readers/text/unreadable.js';
import { globalsOf } from '../../arguments.js';
import { editCommand, report } from '../../run.js';
import { section } from '../../terminal.js';

const TESTS = graphql(`
  query TestFiles($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: ["test"] }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { name }
      }
    }
  }
`);

const RECORD = graphql(`
  mutation RecordResults($input: RecordTestResultsInput!) {
    recordTestResults(input: $input) {
      revision
      runs { key: subjectKey passed failures }
      unmatched { name outcome place reason }
      project { coverage { states { state count } } }
    }
  }
`);

const SHOWN_UNMATCHED = 10;

export function results(program: Command): void {
  editCommand(program, 'results <files...>', 'record test results from JUnit XML')
    .option('--strict', 'fail when a result matches no test file')
    .action(async (files: string[], { strict }: { strict?: boolean }, command: Command) => {
      const cases = await casesIn(files, globalsOf(command).dir ?? '.');
      await report(command, (session) => record(session, cases, strict));
    });
}

/** All are read before any is recorded: half of a run could pass a file whose failure is in the other half. */
async function casesIn(files: readonly string[], folder: string): Promise<TestCase[]> {
  const [{ parseJunit }, { causeOf }] = await Promise.all([
    import('../../../readers/results/junit.js'),
    import('../../../workspace/walk.js'),
  ]);
  const cases = files.flatMap((file) => {
    try {
      return parseJunit(readFileSync(resolve(folder, file)));
    } catch (error) {
      const cause =
        error instanceof Unreadable
          ? `${file}:${error.line} cannot be read: ${error.message}`
          : `${file} cannot be read: ${causeOf(error)}`;
      throw invalid(`${cause}. Nothing was recorded.`);
    }
  });
  if (cases.length === 0) throw invalid(`There is no test case in ${listed(files)}.`);
  return cases;
}

async function record(
  { client, project, workspace, source, all }: Session,
  given: TestCase[],
  strict: boolean | undefined,
): Promise<Report> {
  const { locateCases } = await import('../../../workspace/locate-tests.js');
  const paths = (await all(TESTS, {}, (found) => found.items)).map(({ name }) => name);
  const { mountedCases } = await import('../../../workspace/mount.js');
  const located = workspace ? locateCases(workspace, paths, given) : given;
  const cases = source === undefined ? located : mountedCases(source, paths, located);
  const {
    revision,
    runs,
    unmatched,
    project: after,
  } = (await ask(client, RECORD, { input: { project, cases } })).recordTestResults;
  const failed = runs.filter(({ passed }) => !passed);
  const states = after.coverage.states.filter(({ count }) => count > 0);
  const left = `${counted(unmatched.length, 'case')} matched no test file`;
  return {
    json: { revision, cases: cases.length, tests: runs, unmatched },
    text: () => [
      `Recorded ${counted(cases.length - unmatched.length, 'case')} on ${counted(runs.length, 'test file')}: ${runs.length - failed.length} passed, ${failed.length} failed.`,
      ...failed.map(
        ({ key, failures }) => `${style.bad('✗')} ${printable(`${key}  ${listed(failures, 3)}`)}`,
      ),
      ...(states.length > 0
        ? [`Requirements: ${states.map(({ state, count }) => `${count} ${state.toLowerCase()}`).join(', ')}.`]
        : []),
      ...section(left, [
        ...unmatched
          .slice(0, SHOWN_UNMATCHED)
          .map(({ name, outcome, place, reason }) =>
            printable(`${name} (${[place, outcome.toLowerCase()].filter(Boolean).join(', ')}): ${reason}`),
          ),
        ...(unmatched.length > SHOWN_UNMATCHED ? ['… which --json lists in full'] : []),
      ]),
    ],
    // A failure that could not be recorded leaves requirements looking better than they are.
    gate:
      strict || unmatched.some(({ outcome }) => outcome === 'FAILED')
        ? { passed: unmatched.length === 0, reason: `${left}.` }
        : undefined,
  };
}
