import type { ResultOf } from 'gql.tada';
import { ask, graphql } from './client.js';
import type { Session } from './session.js';

const NEXT = graphql(`
  query NextInQueue($project: String!, $at: Int, $queue: Queue!, $role: String, $agent: String) {
    project(slug: $project, at: $at) {
      revision
      next(queue: $queue, role: $role, agent: $agent) {
        decision reason item { key title status source { path line } }
        guidance { nextStep { command } recoveryStep { command } }
      }
    }
  }
`);

const CLAIM = graphql(`
  mutation ClaimWork($input: ClaimWorkInput!) {
    claimWork(input: $input) {
      revision
      next {
        decision reason item { key title status source { path line } }
        guidance { nextStep { command } recoveryStep { command } }
      }
    }
  }
`);

export type NextWork = NonNullable<ResultOf<typeof NEXT>['project']>;

export function nextWork(
  session: Session,
  asker: { queue: 'AGENT' | 'HUMAN'; role?: string; agent?: string },
): Promise<NextWork> {
  return session.query(NEXT, asker);
}

export async function claimWork(
  { client, project }: Session,
  claim: { agent: string; role?: string; leaseMinutes?: number },
): Promise<NextWork> {
  return (await ask(client, CLAIM, { input: { project, ...claim } })).claimWork;
}
