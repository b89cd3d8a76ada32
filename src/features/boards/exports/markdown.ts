import type { Card } from '../events.js';
import { DETAILS, lanesOf, type BoardState, type Core } from '../state.js';

/** Texts on a board are Markdown already, so nothing is escaped. */
export function markdownOf(state: BoardState): string {
  const { core } = state;
  const head = core ? [`# ${core.title}`, ...coreBlocks(core), '---'] : ['\n---'];
  const lanes = lanesOf(state).flatMap(({ name, cards }) => [`## ${name}`, ...cards.map(cardText)]);
  return `${[...head, ...lanes].join('\n\n')}\n`;
}

/** All of a core but its title. */
export function coreBlocks(core: Core): string[] {
  const details = DETAILS.flatMap(([name, heading]) => {
    const text = core[name];
    return text === undefined ? [] : [`## ${heading}`, text];
  });
  return [`> ${core.one_liner}`, '## Goal', core.goal, ...details];
}

function cardText({ title, card_type, body, refs, created_by, created_at }: Card): string {
  const blocks = [
    `### ${title} (${card_type})`,
    ...(body === undefined ? [] : [body]),
    ...(refs.length === 0 ? [] : [`Refs: ${refs.join(', ')}`]),
  ];
  const second = new Date(created_at).toISOString().replace(/\.\d+Z$/, 'Z');
  return `${blocks.join('\n\n')}\nCreated by: ${created_by} at ${second}`;
}
