import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isJsonList, type Json } from '../../model/json.js';
import { definitionFor } from '../../model/type-definitions.js';
import { valueAt } from './conditions.js';

function textOf(value: Json | undefined): string {
  if (isJsonList(value)) return value.map(textOf).join(', ');
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
}

/**
 * An item's template as HTML. A template is Markdown, in which HTML is only text, so neither a type's author nor a
 * value can put a script in a page. A value is plain text too, unless its field is styled.
 */
export async function rendered(graph: Graph, item: Item): Promise<string | null> {
  const { template, fields = [] } = definitionFor(graph, item) ?? {};
  if (template === undefined) return null;
  let room: number = COLLECTION_LIMITS.fieldBytes;
  const markdown = template.replace(/\{\{ ?(?:fields\.)?([^\s{}]{1,200}) ?\}\}/g, (_, path: string) => {
    const text = textOf(valueAt(item, path)).slice(0, room);
    room -= text.length;
    const isStyled = fields.some(({ name, type }) => name === path && type === 'STYLED_TEXT');
    return isStyled ? text : text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
  });
  const { default: MarkdownIt } = await import('markdown-it');
  return new MarkdownIt({ html: false }).render(markdown);
}
