/** A value, or why the text does not give one. */
export type Parsed<T> = { readonly value: T } | { readonly problem: string };

/** A number as people type it: `0.9`, `0,9`, `90%`, `1 200`, `1,234.5`. */
export function parseNumber(written: string): Parsed<number> {
  const compact = written
    .trim()
    .replace('−', '-')
    .replace(/(?<=\d)[\s'_](?=\d{3}|%)/g, '');
  const isPercent = compact.endsWith('%');
  let digits = isPercent ? compact.slice(0, -1) : compact;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    return {
      problem: `could be ${digits.replace(',', '')} or ${digits.replace(',', '.')}; write one of those`,
    };
  }
  if (/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits)) digits = digits.replaceAll(',', '');
  else if (/^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/.test(digits)) digits = digits.replaceAll('.', '');
  digits = digits.replace(',', '.');
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(digits);
  // Shifting the exponent gives exactly the number that 0.85 would, which dividing 85 by 100 need not.
  const value = Number(isPercent ? `${digits}e-2` : digits);
  return isNumber && Number.isFinite(value) ? { value } : { problem: 'is not a number' };
}

export function parseFlag(written: string): Parsed<boolean> {
  if (/^(true|yes|on|enabled|1)$/i.test(written)) return { value: true };
  return /^(false|no|off|disabled|0)$/i.test(written)
    ? { value: false }
    : { problem: 'is not true or false' };
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const NOT_A_DATE = { problem: 'is not a date; write it as 2026-03-31' };
const TIME = /[T ](\d{1,2}):(\d{2})(?::(\d{2})([.,]\d+)?)? ?([AP]M)? ?(Z|UTC|GMT|[+-]\d{2}(?::?\d{2})?)?$/i;

/** A calendar day, as `YYYY-MM-DD`. A time after it is left aside. */
export function parseDay(written: string): Parsed<string> {
  const text = written
    .trim()
    .replace(TIME, '')
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  const parts = /^\d{8}$/.test(text)
    ? [text.slice(0, 4), text.slice(4, 6), text.slice(6)]
    : text.split(/[\s,./-]+/).filter(Boolean);
  if (parts.length !== 3) return NOT_A_DATE;
  const [a, b, c] = parts.map((part) => part.replace(/(?<=\d)(st|nd|rd|th)$/i, '')) as [
    string,
    string,
    string,
  ];

  if (/^\d{4}$/.test(a)) return dayFrom(a, b, c);
  if (!/^\d{4}$/.test(c)) return NOT_A_DATE;
  const [dayFirst, monthFirst] = [dayFrom(c, b, a), dayFrom(c, a, b)];
  if ('problem' in dayFirst) return monthFirst;
  // Nobody writes the month first with dots.
  if ('problem' in monthFirst || monthFirst.value === dayFirst.value || text.includes('.')) return dayFirst;
  return { problem: `could be ${dayFirst.value} or ${monthFirst.value}; write one of those` };
}

function dayFrom(year: string, month: string, day: string): Parsed<string> {
  const named = month.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  const value = `${year}-${String(named || month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  const exists = /^\d{4}-\d\d-\d\d$/.test(value) && new Date(value).getUTCDate() === Number(day);
  return exists && year !== '0000' ? { value } : NOT_A_DATE;
}

/** An instant. Without a zone it is taken as UTC, so that every machine reads the same one. */
export function parseInstant(written: string): Parsed<Date> {
  const day = parseDay(written);
  if ('problem' in day) return day;
  const [, hour = '0', minute = '00', second = '00', fraction = '', half, zone = 'Z'] =
    TIME.exec(written.trim()) ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  const time = `${String(hours).padStart(2, '0')}:${minute}:${second}${fraction.replace(',', '.')}`;
  const value = new Date(`${day.value}T${time}${offset}`);
  return Number.isNaN(value.getTime())
    ? { problem: 'is not a time; write it as 2026-03-31T14:00:00Z' }
    : { value };
}
