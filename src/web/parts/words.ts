const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const MEASURE = new Intl.NumberFormat('en', { maximumSignificantDigits: 6 });
const TIME = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const figure = (value: number | null | undefined): string =>
  typeof value === 'number' ? NUMBER.format(value) : '–';
export const measure = (value: number | null | undefined): string =>
  typeof value === 'number' ? MEASURE.format(value) : '–';
export const percent = (value: number | null | undefined): string =>
  typeof value === 'number' ? `${value}%` : '–';
export const shift = (before: number | null | undefined, after: number | null | undefined): string =>
  [before, after].map((each) => (typeof each === 'number' ? `${each}%` : 'none')).join(' → ');
export const moment = (iso: string): string => TIME.format(new Date(iso));
export const counted = (count: number, noun: string, many = `${noun}s`): string =>
  `${figure(count)} ${count === 1 ? noun : many}`;

/** `use_case` and `AT_RISK` as words. */
export function words(name: string): string {
  return name
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace(/^adr(?=s?$)/, 'ADR');
}

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const PLURALS: Record<string, string> = {
  criterion: 'criteria',
  capability: 'capabilities',
  code: 'code files',
  evidence: 'evidence',
  knowledge: 'knowledge',
};

export const plural = (kind: string): string => PLURALS[kind] ?? `${words(kind)}s`;
export const countedKind = (count: number, kind: string): string =>
  counted(count, kind === 'code' ? 'code file' : words(kind), plural(kind));
