import { z } from 'zod';
import { graphql } from '../../client/client.js';
import { noSuch } from '../../client/session.js';
import { printable, shortened } from '../../client/wording.js';
import { lineOf, listOf, quoted, restOf } from '../lines.js';
import { defineTool, limitInput } from '../tool.js';

const KEY = z
  .string()
  .describe('A key such as `ticket:T-014`. The kind may be left out if the name is unique.');
const KINDS = z
  .array(z.string())
  .min(1)
  .optional()
  .describe('Only these kinds, such as requirement, spec, ticket, adr, note, code, test or use_case.');

const SEARCH = graphql(`
  query McpSearch($project: String!, $at: Int, $text: String!, $kinds: [String!], $framework: Boolean, $limit: Int) {
    project(slug: $project, at: $at) {
      search(text: $text, filter: { kinds: $kinds }, framework: $framework, first: $limit) {
        totalCount
        nodes { snippet item { key title status source { path line } } }
      }
    }
  }
`);

export const search = defineTool({
  name: 'search',
  description:
    'Finds specs, requirements, decisions, notes and tickets by their words, and source files by their paths. ' +
    'Gives the best first, each with its key, file and a snippet. Use it to get the keys that the other tools take.',
  input: {
    text: z
      .string()
      .describe('A few words that must all occur. Also `"a phrase"`, `this or that` and `-not`.'),
    kinds: KINDS,
    framework: z.boolean().optional().describe("Also search the knowledge base's notes on its own method."),
    limit: limitInput(10),
  },
  async answer({ query }, input) {
    const { search: hits } = await query(SEARCH, input);
    if (hits.totalCount === 0) return ['Nothing matches. Try fewer words, or join synonyms with `or`.'];
    return [
      ...hits.nodes.flatMap(({ item, snippet }) => [`- ${lineOf(item)}`, ...quoted(snippet, 240)]),
      ...restOf(hits, 'Add words or `kinds`, or raise `limit`.'),
      '',
      'Next: `show` a key to read it.',
    ];
  },
});

const SHOW = graphql(`
  query McpShow($project: String!, $at: Int, $key: String!, $limit: Int) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key title status body fields source { path line }
        links(first: $limit) { totalCount nodes { type labels fromKey toKey dangling suspect } }
        findings(first: $limit) { totalCount nodes { check message fix } }
        ... on Requirement { coverage { state reason } }
        ... on Benchmark { shortfall }
      }
    }
  }
`);

export const show = defineTool({
  name: 'show',
  description:
    'Reads one item: its text, fields, links in both directions, and anything that is wrong with it.',
  input: { key: KEY, limit: limitInput(40) },
  async answer(session, input) {
    const { item } = await session.query(SHOW, input);
    if (!item) throw noSuch(session, 'item', input.key);
    const links = item.links.nodes.map(({ type, labels, fromKey, toKey, dangling, suspect }) => {
      const marks = [...labels, ...(dangling ? ['missing'] : []), ...(suspect ? ['suspect'] : [])];
      const sentence = fromKey === item.key ? `this ${type} ${toKey}` : `${fromKey} ${type} this`;
      return printable(marks.length > 0 ? `${sentence} (${marks.join(', ')})` : sentence);
    });
    const findings = item.findings.nodes.map(({ check, message, fix }) =>
      printable(`${check}: ${message} ${fix ?? ''}`),
    );
    return [
      lineOf(item),
      ...('coverage' in item ? [printable(`Coverage: ${item.coverage.state}. ${item.coverage.reason}`)] : []),
      ...('shortfall' in item ? [printable(`Result: ${item.shortfall ?? 'within its bounds'}`)] : []),
      ...Object.entries(item.fields).map(([name, value]) =>
        shortened(`${name}: ${JSON.stringify(value)}`, 400),
      ),
      ...quoted(item.body, 12_000),
      ...listOf('Links', links),
      ...restOf(item.links, 'Raise `limit`.'),
      ...listOf('Findings', findings),
      ...restOf(item.findings, 'Raise `limit`.'),
    ];
  },
});

const TRACE = graphql(`
  query McpTrace($project: String!, $at: Int, $key: String!, $direction: TraceDirection!, $depth: Int, $kinds: [String!], $limit: Int) {
    project(slug: $project, at: $at) {
      trace(key: $key, direction: $direction, depth: $depth, kinds: $kinds) {
        root { key title status source { path line } }
        entries(first: $limit) { totalCount nodes { depth item { key title status } } }
      }
    }
  }
`);

export const trace = defineTool({
  name: 'trace',
  description:
    'Follows lineage from an item. Up says why it exists: its tickets, requirements, decisions and use cases. ' +
    'Down says what came of it, and so what a change would touch: tickets, code, tests and evidence.',
  input: {
    key: KEY.describe('A key such as `requirement:queue#retry`, or the path of a source file.'),
    direction: z.enum(['up', 'down', 'both']).default('both').describe('Which way to go.'),
    depth: z.int().min(1).max(1000).optional().describe('The most links to follow.'),
    kinds: KINDS,
    limit: limitInput(40),
  },
  async answer({ query }, { direction: wanted, ...input }) {
    const lines: string[] = [];
    for (const direction of ['UP', 'DOWN'] as const) {
      if (wanted !== 'both' && wanted !== direction.toLowerCase()) continue;
      const { root, entries } = (await query(TRACE, { ...input, direction })).trace;
      const heading = direction === 'UP' ? 'Upstream' : 'Downstream';
      const found = entries.nodes.map(({ depth, item }) => `${depth} ${lineOf(item)}`);
      lines.push(
        ...(lines.length === 0 ? [lineOf(root)] : []),
        ...(found.length > 0 ? listOf(`${heading}, by distance`, found) : ['', `${heading}: nothing.`]),
        ...restOf(entries, 'Narrow it with `kinds` or `depth`, or raise `limit`.'),
      );
    }
    return lines;
  },
});
