import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { unitText } from '../../../client/suggestions.js';
import { ORIGIN_WORDS, printable, shortened, style } from '../../../client/wording.js';
import { editCommand, report } from '../../run.js';
import { section, table } from '../../terminal.js';
import { pathInRepository } from './paths.js';

const PURPOSE = graphql(`
  query Why($project: String!, $at: Int, $path: String!, $line: Int) {
    project(slug: $project, at: $at) {
      purposeOf(path: $path, line: $line) {
        symbol
        linked { origin item { key kind title } }
        likely { words item { key kind title } }
      }
    }
  }
`);

export function why(program: Command): void {
  editCommand(
    program,
    'why <path>',
    'the requirement, ticket and decision that a file, or PATH:LINE, serves',
  ).action((place: string, _: object, command: Command) =>
    report(command, async (session) => {
      const [, written = place, number] = /^(.+?):(\d{1,9})(?::\d+)?$/.exec(place) ?? [];
      const [path, line] = [
        pathInRepository(command, session, written),
        number === undefined ? null : Number(number),
      ];
      const { symbol, linked, likely } = (await session.query(PURPOSE, { path, line })).purposeOf;
      const row = ({ key, title }: { key: string; title: string }, note: string): string[] => [
        printable(key),
        shortened(title, 60),
        style.faint(printable(note)),
      ];
      return {
        json: {
          path,
          line,
          symbol,
          linked: linked.map(({ item, origin }) => ({ ...item, origin })),
          likely: likely.map(({ item, words }) => ({ ...item, words })),
        },
        text: () => [
          style.strong(unitText({ path, symbol })),
          ...(linked.length === 0
            ? [
                `Nothing is linked to it${likely.length === 0 ? ', and no requirement shares its words' : ''}.`,
              ]
            : []),
          ...section('It serves', table(linked.map(({ item, origin }) => row(item, ORIGIN_WORDS[origin])))),
          ...section(
            'By its words alone, it may be for',
            table(likely.map(({ item, words }) => row(item, words.join(', ')))),
          ),
        ],
      };
    }),
  );
}
