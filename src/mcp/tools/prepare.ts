import { z } from 'zod';
import { graphql } from '../../client/client.js';
import { noSuch } from '../../client/session.js';
import { printable } from '../../client/wording.js';
import { lineOf, listOf, quoted, type Named } from '../lines.js';
import { defineTool } from '../tool.js';

const TRIAGE = graphql(`
  query McpTriage($project: String!, $at: Int, $text: String!, $paths: [String!]) {
    project(slug: $project, at: $at) {
      triage(text: $text, paths: $paths) {
        mode reason
        reading { key title status source { path line } }
        steps { instruction items { key title status source { path line } } }
      }
    }
  }
`);

export const triage = defineTool({
  name: 'triage',
  description:
    'Call this first for a new request. Says whether it is a question, a trivial fix or real work, and gives ' +
    'the steps to take, with the specs, decisions, principles and tickets that bear on it.',
  input: {
    text: z.string().describe('The request, in a sentence or two of English.'),
    paths: z
      .array(z.string())
      .optional()
      .describe('The files or folders that it would touch, from the root.'),
  },
  async answer({ query }, input) {
    const { mode, reason, reading, steps } = (await query(TRIAGE, input)).triage;
    return [
      printable(`${mode}: ${reason}`),
      ...listOf('Read', reading.map(lineOf)),
      ...steps.flatMap(({ instruction, items }, at) => [
        `${at + 1}. ${printable(instruction)}`,
        ...items.map((item) => `   - ${lineOf(item)}`),
      ]),
    ];
  },
});

const CONTEXT = graphql(`
  query McpContext($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key title status body source { path line }
        ... on Ticket {
          context {
            requirements { key title body source { path line } coverage { state } }
            criteria { key title checked }
            decisions { key title body source { path line } }
            principles { key title body source { path line } }
            code { key title }
            tests { key title latestRun { passed } }
            waitingFor { key title status }
            knowledge { knowledge { key title body source { path line } } }
            toReconcile { message fix }
          }
        }
      }
    }
  }
`);

export const context = defineTool({
  name: 'context',
  description:
    'Call this before working on a ticket, and again before finishing it. Gives its requirements, criteria, the ' +
    'decisions and principles that bind it, its code and tests, and what is left to reconcile.',
  input: { ticket: z.string().describe('The ticket or story, such as `T-014`.') },
  async answer(session, { ticket }) {
    const key = /^(\[\[)?ticket:/i.test(ticket) ? ticket : `ticket:${ticket}`;
    const { item } = await session.query(CONTEXT, { key });
    if (!item || !('context' in item)) throw noSuch(session, 'ticket', ticket);
    const { requirements, criteria, decisions, principles, code, tests, waitingFor, toReconcile } =
      item.context;
    const withText = (each: Named & { body: string | null }): string =>
      [lineOf(each), ...quoted(each.body, 2000)].join('\n');
    // What is to be done comes before the long texts, which are the first to go if the answer is cut.
    return [
      lineOf(item),
      ...quoted(item.body, 6000),
      ...listOf('Waiting for', waitingFor.map(lineOf)),
      ...listOf(
        'Criteria',
        criteria
          .filter(({ title }) => !item.body?.includes(title))
          .map(({ title, checked }) => `[${checked ? 'x' : ' '}] ${printable(title)}`),
      ),
      ...listOf(
        'Left to reconcile',
        toReconcile.map(({ message, fix }) => printable(`${message} ${fix ?? ''}`)),
      ),
      ...listOf('Code', code.map(lineOf)),
      ...listOf(
        'Tests',
        tests.map((test) =>
          lineOf({ ...test, status: test.latestRun && (test.latestRun.passed ? 'passed' : 'failed') }),
        ),
      ),
      ...listOf(
        'Requirements',
        requirements.map((each) => withText({ ...each, status: each.coverage.state })),
      ),
      ...listOf('Decisions in force', decisions.map(withText)),
      ...listOf('Principles', principles.map(withText)),
      ...listOf(
        'Lessons',
        item.context.knowledge.map(({ knowledge }) => withText(knowledge)),
      ),
    ];
  },
});
