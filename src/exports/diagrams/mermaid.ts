import { unique } from '../../model/lists.js';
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

/**
 * A label can hold HTML, Markdown, maths, icons and directives, so all but harmless characters are written as
 * codes. Mermaid marks such codes with ligatures of its own while it works, which is why one letter is among them.
 */
function labelText(line: string): string {
  return line.replace(
    /[^\p{L}\p{M}\p{N} .,/()'?…-]|\uFB02|(?<=www)\./giu,
    (character) => `#${character.codePointAt(0)};`,
  );
}
