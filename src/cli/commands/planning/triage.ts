import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, style } from '../../../client/wording.js';
import { commaList } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { section } from '../../terminal.js';
import { itemLine } from '../trace/trace.js';

const TRIAGE = graphql(`
  query Triage($project: String!, $at: Int, $text: String!, $paths: [String!]) {
    project(slug: $project, at: $at) {
      triage(text: $text, paths: $paths) {
        mode reason
        reading { key title status }
        steps { name instruction items { key title status } }
      }
    }
  }
`);

export function triage(program: Command): void {
  reportCommand(program, 'triage <text...>', 'how to handle a request, and what the graph has about it')
    .option('--path <paths>', 'the files or folders that it would touch', commaList)
    .action((words: string[], { path }: { path?: string[] }, command: Command) =>
      report(command, (session) => triageReport(session, words.join(' '), path)),
    );
}

async function triageReport({ query }: Session, text: string, paths: string[] | undefined): Promise<Report> {
  const { triage: found } = await query(TRIAGE, { text, paths });
  return {
    json: found,
    text: () => [
      `${style.strong(found.mode.toLowerCase().replace('_', '-'))}: ${printable(found.reason)}`,
      ...section('Read', found.reading.map(itemLine)),
      ...found.steps.flatMap(({ name, instruction, items }, at) => [
        '',
        `${at + 1}. ${name}: ${instruction}`,
        ...items.map((item) => `   ${itemLine(item)}`),
      ]),
    ],
  };
}
