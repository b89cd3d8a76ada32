import type { Command } from 'commander';
import { performAction, type ActionOptions } from '../../../client/actions.js';
import type { LifecycleKind } from '../../../features/delivery/stages.js';
import { nounOf } from '../../../features/delivery/words.js';
import { commaList } from '../../arguments.js';
import { change, report, reportCommand } from '../../run.js';
import { clockOption } from './clock.js';
import { addNew, reflect } from './create.js';
import { recoveryFrom } from './guidance.js';
import { listReport, showReport } from './views.js';

const REASON = ['--reason <text>', 'why'] as const;

/** Each action with its description and options. Which are open to an item is for the API to say. */
const NOUNS: Record<
  LifecycleKind,
  { about: string; actions: Record<string, readonly [string, ...(readonly [string, string])[]]> }
> = {
  bearing: {
    about: 'research that comes before planning',
    actions: {
      survey: ['start evaluating it, with a survey'],
      assess: ['make it ready, with an assessment'],
      lay: ['turn it into an epic'],
      park: ['put it aside'],
      decline: ['decide against it', REASON],
    },
  },
  epic: {
    about: 'epics and their product requirements',
    actions: { done: ['complete it, once its voyages are'], reopen: ['make it active again'] },
  },
  voyage: {
    about: 'the stages of an epic',
    actions: {
      plan: ['fix its plan, and thaw its stories'],
      start: ['begin it'],
      done: ['complete it, and write its reports'],
    },
  },
  ticket: {
    about: 'stories and other tickets',
    actions: {
      start: ['begin it, or take it up again'],
      submit: ['hand it in; with nothing manual to check, it is done'],
      accept: ['accept it as done', ['--human', 'vouch for the criteria that no command proves']],
      reject: ['send it back', REASON],
      ice: ['put it in the icebox'],
      thaw: ['move it to the backlog'],
    },
  },
  adr: {
    about: 'records of decisions',
    actions: {
      accept: ['make it binding'],
      reject: ['turn it down', REASON],
      deprecate: ['retire it, with no successor', REASON],
      supersede: ['replace it', ['--by <id>', 'the accepted ADR that replaces it']],
    },
  },
};

export function lifecycles(program: Command): void {
  for (const kind of Object.keys(NOUNS) as LifecycleKind[]) {
    const { about, actions } = NOUNS[kind];
    const parent = program.command(nounOf(kind)).description(about);
    addNew(parent, kind);
    reportCommand(parent, 'list', `list each ${nounOf(kind)} with its stage`)
      .option('--stage <names>', 'only those at these stages', commaList)
      .action(({ stage }: { stage?: string[] }, command: Command) =>
        report(command, (session) => listReport(session, kind, stage)),
      );
    const show = reportCommand(
      parent,
      'show <id>',
      `one ${nounOf(kind)}, with the actions that are open to it`,
    ).action((id: string, _: object, command: Command) =>
      report(command, (session) => showReport(command, session, kind, id)),
    );
    if (kind === 'epic') show.addOption(clockOption());
    for (const [action, [description, ...options]] of Object.entries(actions)) {
      const command = parent.command(`${action} <id>`).description(description);
      for (const [flags, meaning] of options) command.option(flags, meaning);
      command.action((id: string, given: ActionOptions) =>
        change(command, (session) =>
          performAction(command.optsWithGlobals(), session, { kind, id, action, ...given }).catch(
            (error: unknown) => recoveryFrom(command, error),
          ),
        ),
      );
    }
    if (kind !== 'ticket') continue;
    parent
      .command('reflect <id>')
      .description("start a Keel story's reflection")
      .option('--note <text>', 'what you observed')
      .action((id: string, { note }: { note?: string }, command: Command) =>
        change(command, (session) => reflect(command, session, id, note)),
      );
  }
}
