export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** Users' text as it can stand in a link, a heading or a cell without becoming markup. */
export function inlineText(text: string): string {
  return oneLine(text).replace(/[\\|[\]<`]/g, '\\$&');
}

export function markdownTable(headers: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headers, headers.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const UNIT_FIELDS = [
  'Category',
  'Context',
  'Insight',
  'Suggested Action',
  'Applies To',
  'Linked Knowledge IDs',
  'Observed At',
  'Score',
  'Confidence',
  'Applied',
];

/** A unit of knowledge in Keel's form. `valueOf` is asked for each field, by a name such as `suggested_action`. */
export function unitText(
  id: string,
  title: string,
  valueOf: (field: string) => string | null | undefined,
): string {
  const rows = UNIT_FIELDS.map((label) => [
    `**${label}**`,
    oneLine(valueOf(label.toLowerCase().replaceAll(' ', '_')) ?? '').replaceAll('|', '\\|'),
  ]);
  return `### ${id}: ${oneLine(title)}\n\n${markdownTable(['Field', 'Value'], rows)}`;
}
