import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { shortened, style } from '../../../client/wording.js';
import { commaList, wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { itemLine } from './trace.js';

const SEARCH = graphql(`
  query Search($project: String!, $at: Int, $text: String!, $kinds: [String!], $limit: Int, $framework: Boolean) {
    project(slug: $project, at: $at) {
      search(text: $text, filter: { kinds: $kinds }, first: $limit, framework: $framework) {
        totalCount
        nodes {
          score
          snippet
          item {
            key
            kind
            title
            status
            source {
              path
              line
            }
          }
        }
      }
    }
  }
`);

interface Options {
  readonly kind?: string[];
  readonly framework?: boolean;
  readonly limit: number;
}

export function search(program: Command): void {
  reportCommand(program, 'search <words...>', 'find items by their keys, titles and text')
    .option('--kind <kinds>', 'only items of these kinds', commaList)
    .option('--framework', "also search the framework's tree of a knowledge base")
    .option('--limit <count>', 'how many to show', wholeNumber(1, 1000), 20)
    .action((words: string[], options: Options, command: Command) =>
      report(command, (session) => searchReport(session, words.join(' '), options)),
    );
}

async function searchReport({ query }: Session, text: string, options: Options): Promise<Report> {
  const { kind, limit, framework } = options;
  const { totalCount, nodes } = (await query(SEARCH, { text, kinds: kind, limit, framework })).search;
  return {
    json: { total: totalCount, hits: nodes.map(({ item, ...hit }) => ({ ...item, ...hit })) },
    text: () => [
      ...nodes.flatMap(({ item, snippet }) => [
        itemLine(item),
        ...(snippet ? [`  ${style.faint(shortened(snippet, 110))}`] : []),
      ]),
      ...(totalCount === 0 ? ['Nothing matches.'] : []),
      ...(totalCount > nodes.length
        ? [`… and ${totalCount - nodes.length} more. Raise --limit to see them.`]
        : []),
    ],
  };
}
