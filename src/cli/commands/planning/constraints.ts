import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { noSuch, type Session } from '../../../client/session.js';
import { placeText, printable, style } from '../../../client/wording.js';
import { report, reportCommand } from '../../run.js';
import { section } from '../../terminal.js';
import { itemLine } from '../trace/trace.js';

const PRINCIPLES = graphql(`
  query Principles($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: ["principle"] }, sort: [{ field: SOURCE }], first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          key title status
          findings(first: 1000) { nodes { check message fix source { path line } } }
          ... on Principle { rules { mode pattern paths except } }
        }
      }
    }
  }
`);

const CONSTRAINTS = graphql(`
  query Constraints($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) { constraints { how principle { key title status } through { key } } }
    }
  }
`);

const DECISIONS = graphql(`
  query Decisions($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key
        bindingDecisions(first: 1000) { nodes { key title status } }
        ... on Adr { chain { key title status inForce } }
      }
      bindingDecisions(path: $key, first: 1000) { nodes { key title status } }
    }
  }
`);

export function constraints(program: Command): void {
  reportCommand(
    program,
    'principles [key]',
    'the principles and their breaches, or those that constrain an item',
  ).action((key: string | undefined, _: object, command: Command) =>
    report(command, (session) =>
      key === undefined ? constitutionReport(session) : constraintsReport(session, key),
    ),
  );
  reportCommand(
    program,
    'decisions <key-or-path>',
    "the ADRs that bind an item or a path, or an ADR's chain to the current one",
  ).action((key: string, _: object, command: Command) =>
    report(command, (session) => decisionsReport(session, key)),
  );
}

async function constitutionReport({ all }: Session): Promise<Report> {
  const principles = (await all(PRINCIPLES, {}, (project) => project.items)).map((each) => ({
    ...each,
    rules: 'rules' in each ? each.rules : [],
    findings: each.findings.nodes,
  }));
  const lines = principles.flatMap(({ rules, findings, ...principle }) => [
    itemLine(principle),
    ...rules.map(({ mode, pattern, paths, except }) =>
      style.faint(
        printable(
          `  ${mode.toLowerCase()}s ${pattern} in ${paths.join(', ')}${except.length > 0 ? ` except ${except.join(', ')}` : ''}`,
        ),
      ),
    ),
    ...findings.map(
      ({ source, message, fix }) =>
        `  ${style.bad('✗')} ${placeText(source)}  ${printable(`${message} ${fix ?? ''}`)}`,
    ),
  ]);
  return {
    json: { principles },
    text: () => (lines.length > 0 ? lines : ['This project has no principles.']),
  };
}

const TIES = {
  NAMED: 'named by',
  INHERITED: 'through',
  RULE: 'a rule covers its file',
  GENERAL: 'holds for everything',
};

async function constraintsReport(session: Session, key: string): Promise<Report> {
  const { item } = await session.query(CONSTRAINTS, { key });
  if (!item) throw noSuch(session, 'item', key);
  const lines = item.constraints.map(
    ({ principle, how, through }) =>
      `${itemLine(principle)}  ${style.faint(printable(`(${[TIES[how], through?.key].join(' ').trim()})`))}`,
  );
  return {
    json: {
      principles: item.constraints.map(({ principle, how, through }) => ({
        ...principle,
        how,
        through: through?.key ?? null,
      })),
    },
    text: () => (lines.length > 0 ? lines : ['No principle constrains it.']),
  };
}

async function decisionsReport({ query }: Session, key: string): Promise<Report> {
  const { item, bindingDecisions } = await query(DECISIONS, { key });
  if (item && 'chain' in item) {
    const lines = item.chain.map(
      (adr, at) => `${at > 0 ? '→ ' : ''}${itemLine(adr)}${adr.inForce ? style.good('  ✓ in force') : ''}`,
    );
    return { json: { key: item.key, chain: item.chain }, text: () => lines };
  }
  const decisions = (item?.bindingDecisions ?? bindingDecisions).nodes;
  const subject = printable(item?.key ?? `the path ${key}`);
  return {
    json: { key: item?.key ?? null, path: item ? null : key, decisions },
    text: () =>
      decisions.length > 0
        ? section(`In force for ${subject}`, decisions.map(itemLine)).slice(1)
        : [`No ADR binds ${subject}.`],
  };
}
