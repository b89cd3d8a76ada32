import { inert } from '../text.js';
import { plainValue, type Table, type Value } from './table.js';

/** Markup, GitHub's maths and bare addresses. An underscore inside a word is none, and keys are full of those. */
const SYNTAX = /[\\`*[\]<>|~&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./giu;

export function markdownOf(title: string, tables: readonly Table[]): string {
  const sections = tables.flatMap((table) => [
    ...(tables.length > 1 ? [`## ${table.name}`] : []),
    linesOf(table),
  ]);
  return `${[`# ${cellOf(title)}`, ...sections].join('\n\n')}\n`;
}

function linesOf({ headers, rows }: Table): string {
  const rule = headers.map((_, at) => (rows.some((row) => typeof row[at] === 'number') ? '--:' : '---'));
  return [headers.map(cellOf), rule, ...rows.map((row) => row.map(cellOf))]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

function cellOf(value: Value): string {
  return inert(String(plainValue(value) ?? ''))
    .replace(SYNTAX, '\\$&')
    .replaceAll('\n', '<br>');
}
