import { mapSteps, type Steps } from '../../../model/scheduler.js';
import { inert } from '../text.js';
import { plainValue, type Table, type Value } from './table.js';

/** Markup, GitHub's maths and bare addresses. An underscore inside a word is none, and keys are full of those. */
const SYNTAX = /[\\`*[\]<>|~&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./giu;

export function* markdownSteps(title: string, tables: readonly Table[]): Steps<string> {
  const sections = [`# ${cellOf(title)}`];
  for (const { name, headers, rows } of tables) {
    if (tables.length > 1) sections.push(`## ${name}`);
    const rule = headers.map((_, at) => (rows.some((row) => typeof row[at] === 'number') ? '--:' : '---'));
    const lines = yield* mapSteps(rows, (row) => lineOf(row.map(cellOf)));
    sections.push([lineOf(headers.map(cellOf)), lineOf(rule), ...lines].join('\n'));
  }
  return `${sections.join('\n\n')}\n`;
}

function lineOf(cells: readonly string[]): string {
  return `| ${cells.join(' | ')} |`;
}

function cellOf(value: Value): string {
  return inert(String(plainValue(value) ?? ''))
    .replace(SYNTAX, '\\$&')
    .replaceAll('\n', '<br>');
}
