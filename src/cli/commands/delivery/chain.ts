import type { Command } from 'commander';
import type { ResultOf } from 'gql.tada';
import { briefOf } from '../../../client/actions.js';
import { graphql } from '../../../client/client.js';
import { findingLines, findingsJson, type ShownFinding } from '../../../client/findings.js';
import type { Report } from '../../../client/report.js';
import type { Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { invalid } from '../../../model/errors.js';
import { kindOf } from '../../../model/keys.js';
import { guided, unknownItem } from './guidance.js';
import { wordsOf } from './views.js';

const PART = graphql(`
  query ChainPart($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key
        title
        stage
        fields
        findings(first: 1000) { nodes { ...Shown } }
        ... on Epic { voyages(first: 1000) { nodes { key fields } } }
        ... on Voyage {
          tickets(first: 1000) { nodes { key fields } }
          chains(first: 1000) {
            nodes { phases complete requirement { key title coverage { state } findings(first: 1000) { nodes { ...Shown } } } }
          }
        }
        ... on Ticket {
          links(types: ["informs", "verifies"], first: 1000) { nodes { type fromKey } }
          evidence(first: 1000) { nodes { findings(first: 1000) { nodes { ...Shown } } } }
          criteria(first: 1000) {
            nodes { key title checked labels verify proofState proofs(first: 1000) { nodes { key } } findings(first: 1000) { nodes { ...Shown } } }
          }
        }
        actions { name reasons { ...Shown } }
      }
    }
  }
  fragment Shown on Finding { check severity message fix item { key } source { path line } }
`);

type Part = NonNullable<NonNullable<ResultOf<typeof PART>['project']>['item']>;

interface Audited {
  readonly json: object;
  readonly lines: readonly string[];
  readonly findings: readonly ShownFinding[];
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const markOf = (state: string): string =>
  ['PASSED', 'RECORDED', 'VERIFIED', 'IMPLEMENTED'].includes(state)
    ? style.good('✓')
    : ['FAILED', 'TAMPERED', 'FAILING'].includes(state)
      ? style.bad('✗')
      : style.warn('○');

function storyAudit(story: Extract<Part, { criteria: object }>): Audited {
  const linked = (type: string): string[] =>
    story.links.nodes.flatMap((link) =>
      link.type === type && link.fromKey !== story.key ? link.fromKey : [],
    );
  const [knowledge, otherProofs] = [linked('informs'), linked('verifies')];
  const criteria = story.criteria.nodes.map(
    ({ key, title, checked, labels, verify, proofState, proofs }) => ({
      key,
      title,
      checked,
      labels,
      verify,
      proofState,
      proofs: proofs.nodes.map((proof) => proof.key),
    }),
  );
  return {
    json: { criteria, otherProofs, knowledge },
    lines: [
      ...criteria.flatMap(({ title, checked, labels, verify, proofState, proofs }) => [
        `${markOf(proofState)} ${checked ? '[x]' : '[ ]'} ${shortened([...labels, title].join(' '), 90)}`,
        ...(verify === null && proofs.length === 0
          ? []
          : [
              style.faint(
                `      ${[wordsOf(proofState), shortened(verify ?? '', 60), ...proofs.map(printable)].join('  ')}`,
              ),
            ]),
      ]),
      ...otherProofs.map((key) => style.faint(`No criterion names ${printable(key)}`)),
      style.faint(
        knowledge.length > 0 ? `Knowledge: ${printable(knowledge.join(', '))}` : 'No knowledge was recorded.',
      ),
    ],
    findings: [...story.criteria.nodes, ...story.evidence.nodes].flatMap(({ findings }) => findings.nodes),
  };
}

async function planAudit(session: Session, plan: Part): Promise<Audited> {
  const members = 'voyages' in plan ? plan.voyages.nodes : 'tickets' in plan ? plan.tickets.nodes : [];
  const indexOf = ({ fields }: (typeof members)[number]): number =>
    Number(fields.index) || Number.MAX_SAFE_INTEGER;
  const parts: Audited[] = [];
  for (const { key } of members.toSorted((a, b) => indexOf(a) - indexOf(b)))
    parts.push(await auditOf(session, key));
  const chains = 'chains' in plan ? plan.chains.nodes : [];
  const requirements = chains.map(({ requirement: { key, title, coverage }, phases, complete }) => ({
    key,
    title,
    state: coverage.state,
    phases,
    complete,
  }));
  return {
    json:
      'chains' in plan
        ? { requirements, stories: parts.map(({ json }) => json) }
        : { voyages: parts.map(({ json }) => json) },
    lines: [
      ...requirements.map(
        ({ key, title, state, phases }) =>
          `${markOf(state)} ${printable(key.replace(/^.*#/s, ''))}  ${shortened(title, 60)}  ${style.faint(`${wordsOf(state)}; ${phases.join(' → ') || 'no phases'}`)}`,
      ),
      ...parts.flatMap(({ lines }) => lines),
    ],
    findings: [
      ...chains.flatMap(({ requirement }) => requirement.findings.nodes),
      ...parts.flatMap(({ findings }) => findings),
    ],
  };
}

/** The actions that lead onward. What closes them belongs in an audit, though the doctor may not mind it yet. */
const ONWARD: Record<string, readonly string[]> = {
  icebox: ['thaw'],
  backlog: ['start'],
  draft: ['plan'],
  'in-progress': ['submit', 'done'],
  'needs-human-verification': ['accept'],
};

async function auditOf(session: Session, key: string, isTop = false): Promise<Audited> {
  const item = (await session.query(PART, { key })).item as Part;
  const { json, lines, findings } = 'criteria' in item ? storyAudit(item) : await planAudit(session, item);
  const gate = item.actions.find(({ name }) => isTop && ONWARD[item.stage ?? '']?.includes(name));
  return {
    json: { key, title: item.title, stage: item.stage, ...json },
    lines: [`${style.strong(printable(item.title))}  ${printable(key)}  ${item.stage}`, ...indented(lines)],
    findings: [...item.findings.nodes, ...findings, ...(gate?.reasons ?? [])],
  };
}

/** An epic, voyage or story, down to the evidence of each criterion. */
export async function chainReport(
  command: Command,
  session: Session,
  id: string,
  all: boolean | undefined,
): Promise<Report & Pick<Audited, 'findings'>> {
  const kinds = ['ticket', 'voyage', 'epic'];
  const given = kindOf(id);
  if (given && !kinds.includes(given))
    throw invalid(`${id} is not a story, a voyage or an epic. \`trk show\` has its findings.`);
  const found = await Promise.all(
    (given ? [id] : kinds.map((kind) => `${kind}:${id}`)).map((key) => briefOf(session, key)),
  );
  const [item, other] = found.filter((each) => each !== null);
  if (!item) return { ...unknownItem(command, given ?? 'ticket', id), findings: [] };
  if (other) throw invalid(`"${id}" could mean ${item.key} or ${other.key}. Give the whole key.`);

  const audited = await auditOf(session, item.key, true);
  const findings = [...new Map(audited.findings.map((each) => [each.check + each.message, each])).values()];
  const made = {
    json: { item: audited.json, findings: findingsJson(findings) },
    text: () => [
      ...audited.lines,
      '',
      ...(findings.length > 0 ? findingLines(findings, all) : [`${style.good('✓')}  No findings`]),
    ],
  };
  return { ...guided(command, made, item.guidance), findings };
}
