import { Document, visit } from 'yaml';
import { coreOf, DETAILS, lanesOf, type BoardState } from '../state.js';

export function yamlOf(state: BoardState): string {
  const core = coreOf(state);
  const lanes = lanesOf(state).map(({ name, cards }) => ({
    name,
    cards: cards.map((card) => ({
      id: card.card_id,
      type: card.card_type,
      title: card.title,
      body: card.body || undefined,
      order: card.order,
      refs: card.refs.length > 0 ? card.refs : undefined,
      created_by: card.created_by,
    })),
  }));
  const details = Object.fromEntries(DETAILS.map(([name]) => [name, core[name] || undefined]));
  return yamlText(
    { name: core.title, version: '0.1', one_liner: core.one_liner, goal: core.goal, ...details, lanes },
    4,
  );
}

/** Characters that some parsers refuse or take for the end of a line, and that the library does not escape. */
const UNSAFE = /[\x7F-\x9F\u2028\u2029\uFEFF\uFFFE\uFFFF]/g;

/** YAML whose texts any parser reads back exactly. Many follow 1.1, where a bare `no` or `1:30` is not text. */
export function yamlText(value: object, indent: number): string {
  const document = new Document(value, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      // A block can lose the white space at its start, or on a line that has nothing else. A lone = is a keyword of 1.1.
      const isFragile = (text: string): boolean =>
        /^=$|^\s|\t|\n +(\n|$)/.test(text) || text.search(UNSAFE) >= 0;
      if (typeof node.value === 'string' && isFragile(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document
    .toString({ indent, lineWidth: 0, doubleQuotedAsJSON: true })
    .replace(UNSAFE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
