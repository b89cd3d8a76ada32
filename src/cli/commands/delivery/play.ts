import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { referenceTo } from '../../../client/guidance.js';
import { type Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { invalid } from '../../../model/errors.js';
import { groupBy } from '../../../model/lists.js';
import { globalsOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { guided, unknownItem } from './guidance.js';

const OPEN = graphql(`
  query OpenBearings($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      flow { research(first: 1000, after: $after) { pageInfo { hasNextPage endCursor } nodes { key name title } } }
    }
  }
`);

const PLAY = graphql(`
  query Play($project: String!, $at: Int, $key: String!, $prop: String, $cross: String) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        __typename
        key
        title
        guidance { nextStep { command } }
        ... on Bearing { suggestedProp prompts(prop: $prop, cross: $cross) { prop question } }
      }
    }
  }
`);

interface Options {
  readonly suggest?: boolean;
  readonly prop?: string;
  readonly cross?: string;
  readonly listProps?: boolean;
}

export function play(program: Command): void {
  reportCommand(program, 'play [bearing]', 'questions with which to explore a bearing')
    .option('--suggest', 'only those that press on its weakest point, and the next step')
    .option('--prop <name>', 'only those of one way of looking')
    .option('--cross <bearing>', 'set it beside another bearing')
    .option('--list-props', 'list the ways of looking')
    .action(async (id: string | undefined, options: Options, command: Command) => {
      if (!options.listProps) return report(command, (session) => playReport(command, session, id, options));
      const props = Object.keys((await import('../../../features/delivery/keel/play.js')).PROPS);
      printReport({ json: { props }, text: () => props }, globalsOf(command).json);
    });
}

async function playReport(
  command: Command,
  session: Session,
  given: string | undefined,
  { suggest, prop, cross }: Options,
): Promise<Report> {
  const open = given === undefined ? await session.all(OPEN, {}, ({ flow }) => flow.research) : [];
  const id = given ?? (suggest ? open[0]?.key : undefined);
  if (id === undefined) {
    if (prop ?? cross) throw invalid('Name the bearing to play with.');
    const rows = open.map(({ name, title }) => [printable(name), shortened(title, 80)]);
    return {
      json: { bearings: open },
      text: () =>
        rows.length > 0 ? table(rows, { headers: ['Bearing', 'Title'] }) : ['No bearing is being explored.'],
    };
  }
  const { item } = await session.query(PLAY, { key: referenceTo('bearing', id), prop, cross });
  if (item?.__typename !== 'Bearing') return unknownItem(command, 'bearing', id);
  const prompts = item.prompts.filter(
    (prompt) => !suggest || (prop ?? cross) || prompt.prop === item.suggestedProp,
  );
  const made = {
    json: { key: item.key, prompts },
    text: () =>
      [...groupBy(prompts, (prompt) => prompt.prop)].flatMap(([name, group]) => [
        style.strong(name),
        ...group.map(({ question }) => `  ${printable(question)}`),
      ]),
  };
  return suggest ? guided(command, made, item.guidance) : made;
}
