import { z } from 'zod';
import { performAction } from '../../client/actions.js';
import { graphql } from '../../client/client.js';
import { claimWork, nextWork, type NextWork } from '../../client/next.js';
import { type ProjectOptions } from '../../client/options.js';
import { noSuch, readyToChange, type Session } from '../../client/session.js';
import { printable } from '../../client/wording.js';
import { invalid, TrkError } from '../../model/errors.js';
import { kindNamed } from '../../model/kinds.js';
import { plainReference } from '../../model/references.js';
import { lineOf } from '../lines.js';
import { defineTool, type Permissions, type Tool } from '../tool.js';

const ASKER = {
  queue: z
    .enum(['agent', 'human'])
    .default('agent')
    .describe('Implementation, or what waits for a person: decisions, acceptance and planning.'),
  role: z.string().optional().describe('Only tickets that this role satisfies, as in `engineer/backend`.'),
  agent: z
    .string()
    .optional()
    .describe('Your own name. A claimed ticket is offered only to the agent that holds it.'),
};

type Asker = z.infer<z.ZodObject<typeof ASKER>>;

export function next({ write }: Permissions): Tool {
  const about = {
    name: 'next',
    description:
      'Gives the one piece of planned work to take up next, why, and the step that takes it onward.',
  };
  if (!write) return defineTool({ ...about, input: ASKER, answer: headOfQueue });
  return defineTool({
    ...about,
    input: {
      ...ASKER,
      claim: z.boolean().optional().describe('Hold the ticket for `agent`, so that no other agent gets it.'),
    },
    writes: 'additively',
    async answer(session, { claim, ...asker }) {
      if (!claim) return headOfQueue(session, asker);
      const { agent, role, queue } = asker;
      if (agent === undefined || queue !== 'agent')
        throw invalid('A claim is on the agent queue, and needs your name in `agent`.');
      return nextLines(await claimWork(session, { agent, role }));
    },
  });
}

async function headOfQueue(session: Session, { queue, ...asker }: Asker): Promise<string[]> {
  return nextLines(await nextWork(session, { ...asker, queue: queue === 'agent' ? 'AGENT' : 'HUMAN' }));
}

function nextLines({ next: { decision, reason, item, guidance } }: NextWork): string[] {
  const step = guidance?.nextStep ?? guidance?.recoveryStep;
  return [
    printable(`${decision}: ${reason}`),
    ...(item ? [lineOf(item)] : []),
    ...(decision === 'WORK' ? ['Read its `context` first.'] : []),
    ...(step ? [`Next: ${printable(step.command)}`] : []),
  ];
}

const ITEM = graphql(`
  query McpMovable($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) { item(key: $key) { key kind } }
  }
`);

/** The commands in its guidance repeat the options that chose the project. */
export function transition(options: ProjectOptions): Tool {
  return defineTool({
    name: 'transition',
    description:
      'Moves an item through its lifecycle, and edits its file to match. It does what guidance such as ' +
      '`trk story start T-1` says. If a gate is closed nothing changes, and every reason is given.',
    input: {
      key: z.string().describe('A ticket, voyage, epic, bearing or ADR.'),
      action: z
        .string()
        .describe(
          'Ticket: start, submit, accept, reject, ice, thaw. Voyage: plan, start, done. Epic: done, reopen. ' +
            'Bearing: survey, assess, lay, park, decline. ADR: accept, reject, deprecate, supersede.',
        ),
      reason: z.string().optional().describe('Why. Rejecting, declining and deprecating need it.'),
      successor: z.string().optional().describe('For `supersede`, the accepted ADR that replaces this one.'),
    },
    writes: 'destructively',
    async answer(opened, { key, action, reason, successor }) {
      const session = await readyToChange(opened);
      const itemAt = async (written: string): Promise<{ key: string; kind: string }> => {
        const { item } = await session.query(ITEM, { key: written });
        if (!item) throw noSuch(session, 'item', written);
        return item;
      };
      const item = await itemAt(key);
      const by = successor === undefined ? undefined : (await itemAt(plainReference(successor, 'adr'))).key;
      // There is no `human`: an agent cannot vouch for what only a person can check.
      const made = await performAction(options, session, {
        kind: kindNamed(item.kind),
        id: item.key,
        action,
        reason,
        by,
      });
      if (made.gate?.passed === false)
        throw new TrkError('GATE_FAILED', [made.gate.reason, ...made.text()].join('\n'));
      return made.text();
    },
  });
}
