import type { Command } from 'commander';
import { z } from 'zod';
import { ask, graphql } from '../../cli/client.js';
import { act } from '../../cli/commands/delivery/actions.js';
import type { Guidance } from '../../cli/commands/delivery/guidance.js';
import { noSuch, readyToChange, type Session } from '../../cli/session.js';
import { printable } from '../../cli/terminal.js';
import { invalid, TrkError } from '../../model/errors.js';
import { kindNamed } from '../../model/kinds.js';
import { plainReference } from '../../model/references.js';
import { lineOf, type Named } from '../lines.js';
import { defineTool, type Permissions, type Tool } from '../tool.js';

const NEXT = graphql(`
  query McpNext($project: String!, $at: Int, $queue: Queue!, $role: String, $agent: String) {
    project(slug: $project, at: $at) {
      next(queue: $queue, role: $role, agent: $agent) {
        decision reason item { key title status source { path line } }
        guidance { nextStep { command } recoveryStep { command } }
      }
    }
  }
`);

const CLAIM = graphql(`
  mutation McpClaim($input: ClaimWorkInput!) {
    claimWork(input: $input) {
      next {
        decision reason item { key title status source { path line } }
        guidance { nextStep { command } recoveryStep { command } }
      }
    }
  }
`);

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

interface Next {
  readonly decision: string;
  readonly reason: string;
  readonly item: Named | null;
  readonly guidance: Guidance | null;
}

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
      const input = { project: session.project, agent, role };
      return nextLines((await ask(session.client, CLAIM, { input })).claimWork.next);
    },
  });
}

async function headOfQueue({ query }: Session, { queue, ...asker }: Asker): Promise<string[]> {
  return nextLines((await query(NEXT, { ...asker, queue: queue === 'agent' ? 'AGENT' : 'HUMAN' })).next);
}

function nextLines({ decision, reason, item, guidance }: Next): string[] {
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

/** `command` gives the options that chose the project, which the commands in its guidance have to repeat. */
export function transition(command: Command): Tool {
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
      const made = await act(command, session, {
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
