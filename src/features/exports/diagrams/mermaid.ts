import { unique } from '../../../model/lists.js';
import { FILLS, type Diagram } from './diagram.js';

export function mermaidOf({ nodes, edges }: Diagram): string {
  return [
    'flowchart LR',
    ...nodes.map(({ id, lines, layer }) => `  ${id}["${lines.map(labelText).join('<br>')}"]:::${layer}`),
    ...edges.map(({ from, to, label }) => `  ${from} -->|${label}| ${to}`),
    ...unique(nodes.map(({ layer }) => layer)).map(
      (layer) => `  classDef ${layer} fill:${FILLS[layer]},stroke:#64748b,color:#111827`,
    ),
    ...nodes.filter(({ isRoot }) => isRoot).map(({ id }) => `  style ${id} stroke-width:3px`),
    '',
  ].join('\n');
}

/** Mermaid looks for maths, icons and its own markers even after it has decoded a label. */
const OUTLASTS_DECODING = /\$(?=\$)|:(?=fa-)|\uFB02(?=°)|¶(?=ß)/g;
const WORD_JOINER = '\u2060';

/** A label can hold HTML, Markdown and directives, so all but harmless characters are written as codes. */
function labelText(line: string): string {
  return line
    .replace(OUTLASTS_DECODING, `$&${WORD_JOINER}`)
    .replace(/[^\p{L}\p{M}\p{N} .,/()'?…-]|(?<=www)\./giu, (character) => `#${character.codePointAt(0)};`);
}
