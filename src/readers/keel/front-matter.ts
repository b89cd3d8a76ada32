import { kindOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import type { Document } from '../document.js';
import { parseInstant } from '../text/scalars.js';
import { titleCase } from './titles.js';

export const KEEL_ID = /^[0-9A-Za-z]{9}$/;
const STORY_TYPES = ['feat', 'bug', 'chore', 'refactor', 'fix', 'docs'] as const;
export const DAY_ONLY = /^\d{4}-\d\d-\d\d$/;
/** The keys that stories once had, each with the one that took its place. */
export const DEPRECATED_KEYS = new Map([
  ['priority', null],
  ['depends', 'blocked_by'],
  ['created', 'created_at'],
  ['updated', 'updated_at'],
]);

const STARTED = ['in-progress', 'needs-human-verification', 'rejected', 'done'];
const CHOICES: Partial<Record<Kind, Record<string, readonly string[]>>> = {
  ticket: { status: ['icebox', 'backlog', ...STARTED], type: STORY_TYPES },
  voyage: { status: ['draft', 'planned', 'in-progress', 'done'] },
  bearing: { status: ['exploring', 'evaluating', 'ready', 'laid', 'parked', 'declined'] },
  adr: { status: ['proposed', 'accepted', 'rejected', 'deprecated', 'superseded'] },
};
const MECHANICAL = 'Run `trk doctor --fix`.';

interface WrittenDate {
  readonly text: string;
  readonly line: number;
}

/** The doctor's checks of one file's front matter. They take no key, so every key still reaches the fields. */
export function checkFrontMatter(document: Document, key: string, idInPath: string): void {
  const { file, markdown } = document;
  const kind = kindOf(key) as Kind;
  const entries = markdown.frontMatter.type === 'map' ? markdown.frontMatter.entries : [];
  const written = new Map<string, WrittenDate>(
    entries.map(({ name, value, line }) => [
      name,
      { text: value.type === 'text' ? value.text.trim() : '', line },
    ]),
  );

  for (const name of ['id', 'title', ...(kind === 'ticket' ? ['status', 'type'] : [])]) {
    if (written.get(name)?.text) continue;
    file.report(
      'INVALID_FRONT_MATTER',
      1,
      `${key} has no \`${name}\`.`,
      'Add the key to its front matter.',
      key,
    );
  }
  for (const [name, choices] of Object.entries(CHOICES[kind] ?? {})) {
    const value = written.get(name);
    if (!value?.text || choices.includes(value.text)) continue;
    const message = `The ${name} of ${key} is "${value.text}".`;
    file.report('INVALID_FRONT_MATTER', value.line, message, `Use one of ${choices.join(', ')}.`, key);
  }
  const [id, title] = [written.get('id'), written.get('title')];
  if (id?.text && id.text !== idInPath) {
    const message = `${key} has the id ${id.text}, but its path says ${idInPath}.`;
    file.report('ID_MISMATCH', id.line, message, 'Change the id, or rename the file or folder.', key);
  }
  if (kind === 'bearing' && !KEEL_ID.test(idInPath)) {
    const fix = 'Give it an id of nine letters and digits.';
    file.report('MALFORMED_ID', id?.line ?? 1, `"${idInPath}" is not a Keel id.`, fix, key);
  }
  if (title && titleCase(title.text) !== title.text) {
    const message = `"${title.text}" should be "${titleCase(title.text)}".`;
    file.report('TITLE_CASE', title.line, message, MECHANICAL, key);
  }
  checkDates(document, key, written);
}

function checkDates({ file }: Document, key: string, written: ReadonlyMap<string, WrittenDate>): void {
  const isStory = kindOf(key) === 'ticket';
  const invalid = (line: number, problem: string): void =>
    file.report('INVALID_DATE', line, `${key} ${problem}.`, 'Write each time as 2026-03-31T14:00:00.', key);
  const times = new Map<string, number>();
  for (const [name, { text, line }] of written) {
    const instant = parseInstant(text);
    if (isStory && DEPRECATED_KEYS.has(name)) {
      file.report('DEPRECATED_FIELD', line, `${key} has the old key \`${name}\`.`, MECHANICAL, key);
    } else if (!name.endsWith('_at')) {
      if (!/^(date|created|updated|started|submitted|completed|laid|decided)$/.test(name)) continue;
      file.report('DATE_NAMING', line, `The key \`${name}\` of ${key} should end in _at.`, MECHANICAL, key);
    } else if ('problem' in instant) {
      if (text !== '') invalid(line, `has a ${name} of "${text}", which is not a time`);
    } else if (DAY_ONLY.test(text)) {
      const message = `The ${name} of ${key} has no time of day.`;
      file.report(isStory ? 'DEPRECATED_FIELD' : 'INVALID_DATE', line, message, MECHANICAL, key);
    } else {
      times.set(name, instant.value.getTime());
    }
  }
  const status = written.get('status');
  if (isStory && status && STARTED.includes(status.text) && !written.get('started_at')?.text) {
    invalid(status.line, `is ${status.text}, but has no started_at`);
  }
  if ((times.get('submitted_at') ?? -Infinity) >= (times.get('completed_at') ?? Infinity)) {
    invalid(written.get('submitted_at')?.line ?? 1, 'was not submitted before it was completed');
  }
}
