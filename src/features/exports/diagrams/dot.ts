import { FILLS, type Diagram } from './diagram.js';

export function dotOf({ nodes, edges }: Diagram): string {
  return [
    'digraph trace {',
    '  rankdir=LR;',
    '  node [shape=box, style="rounded,filled", color="#64748b", fontname="Helvetica", fontsize=11, margin="0.15,0.08"];',
    '  edge [color="#64748b", fontcolor="#475569", fontname="Helvetica", fontsize=9];',
    ...nodes.map(({ id, lines, layer, isRoot }) => {
      const label = lines.map(labelText).join('\\n');
      return `  ${id} [label="${label}", fillcolor="${FILLS[layer]}"${isRoot ? ', penwidth=3' : ''}];`;
    }),
    ...edges.map(({ from, to, label }) => `  ${from} -> ${to} [label="${label}"];`),
    '}\n',
  ].join('\n');
}

/** Within a label, Graphviz expands HTML's entities as well as its own escapes, such as `\N`. */
function labelText(line: string): string {
  return line.replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;');
}
