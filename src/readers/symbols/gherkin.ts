import { AstBuilder, GherkinClassicTokenMatcher, Parser } from '@cucumber/gherkin';
import {
  IdGenerator,
  type Background,
  type Examples,
  type Feature,
  type Rule,
  type Scenario,
} from '@cucumber/messages';
import { messageOf } from '../../model/errors.js';
import { Unreadable } from '../text/unreadable.js';
import type { Outline, Outlined } from './outline.js';
import { textHash } from './text-hash.js';

type Tagged = Feature | Rule | Scenario | Examples;
type Block = Tagged | Background;

/** A feature or rule is a suite, and a scenario a case. A table of examples is a case within its outline. */
export function outlineOfFeature(path: string, text: string): Outline {
  const lines = text.split('\n');
  const symbols: Outlined[] = [];
  const tags: NonNullable<Outline['tags']>[number][] = [];
  const leadOf = (block: Block): number => {
    let lead = block.location.line;
    while (/^\s*[#@]/.test(lines[lead - 2] ?? '')) lead--;
    return lead;
  };

  /** `background` is the text of the steps that run before each scenario, which its hash has to cover. */
  const add = (block: Tagged, outer: readonly string[], end: number, background: string): void => {
    const { line } = block.location;
    const parts = [...outer, block.name || block.keyword];
    const kind = 'children' in block ? 'SUITE' : 'CASE';
    const own = lines.slice(line - 1, end).join('\n');
    symbols.push({ kind, parts, lead: leadOf(block), line, end, hash: textHash(path, background + own) });
    tags.push(...block.tags.map(({ name, location }) => ({ name: name.slice(1), line: location.line })));
    const inner = innerBlocks(block);
    let shared = background + (kind === 'CASE' ? own : '');
    inner.forEach((each, at) => {
      const next = inner[at + 1];
      const last = next ? leadOf(next) - 1 : end;
      if ('tags' in each) add(each, parts, last, shared);
      else shared += `${lines.slice(each.location.line - 1, last).join('\n')}\n`;
    });
  };
  const feature = parse(text);
  if (feature) add(feature, [], lines.length, '');
  return { symbols, tags };
}

function innerBlocks(block: Block): readonly Block[] {
  if ('examples' in block) return block.examples;
  return 'children' in block ? block.children.flatMap((child) => Object.values(child) as Block[]) : [];
}

function parse(text: string): Feature | undefined {
  try {
    return new Parser(new AstBuilder(IdGenerator.incrementing()), new GherkinClassicTokenMatcher()).parse(
      text,
    ).feature;
  } catch (error) {
    const [, line = '1', cause] = /\((\d+):\d+\): (.*)/.exec(messageOf(error)) ?? [];
    throw new Unreadable(`it is not valid Gherkin: ${cause ?? messageOf(error)}`, Number(line));
  }
}
