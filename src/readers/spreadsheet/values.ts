import { parseDay, parseInstant, parseNumber, type Parsed } from '../text/scalars.js';

export type DateOrder = 'dmy' | 'mdy';

export type ValueReader = (text: string) => Parsed<string | number>;

/** No number or date is longer, and the patterns that read them are then never given much to do. */
const MAX_LENGTH = 80;

const DOT_OR_THOUSANDS = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;
const COMMA_OR_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** `1,200` and `1.200` mean what the other numbers of their column show the comma and the point to be. */
export function numberReader(column: readonly string[], delimiter: string | undefined): ValueReader {
  const plain = column.filter((text) => text.length <= MAX_LENGTH && 'value' in parseNumber(text));
  const commas = plain.some((text) => /^[^,]*,\d+\D*$/.test(text));
  const points = plain.some((text) => /\.\d+\D*$/.test(text) && !DOT_OR_THOUSANDS.test(text));
  return (text) => {
    if (text.length > MAX_LENGTH) return { problem: 'is not a number' };
    // A workbook stores numbers as numbers, and they reach here with a point.
    const doubtful =
      COMMA_OR_THOUSANDS.test(text) ||
      (DOT_OR_THOUSANDS.test(text) && delimiter !== undefined && (commas || delimiter === ';'));
    if (!doubtful) return parseNumber(text);
    const [asDecimal, asThousands] = [text.replace(',', '.'), text.replace(/[,.]/, '')];
    if (commas === points) return { problem: `could be ${asThousands} or ${Number(asDecimal)}` };
    return parseNumber(text.includes(',') === commas ? asDecimal : asThousands);
  };
}

const DAY_AND_MONTH = /^(\d\d?)[/-](\d\d?)[/-](\d{4})(?!\d)/;

/** Jira writes `03/Apr/26`, and spreadsheets `3/4/26`. With hyphens and no month's name, the year could be either end. */
function withCentury(text: string): string {
  const short = /^(\d\d?[/. -][a-z]{3,9}[/. -]|\d\d?\/\d\d?\/|\d\d?\.\d\d?\.)(\d\d)(?![\d:])/i;
  return text.replace(
    short,
    (_, start: string, year: string) => `${start}${Number(year) < 70 ? 20 : 19}${year}`,
  );
}

/** The order that some dates show, by having a day past the twelfth, provided that none shows the other. */
export function orderShownBy(dates: readonly string[]): DateOrder | undefined {
  const orders = new Set<DateOrder>();
  for (const text of dates) {
    const [first = 0, second = 0] = DAY_AND_MONTH.exec(withCentury(text))?.slice(1).map(Number) ?? [];
    if (first > 12 !== second > 12) orders.add(first > 12 ? 'dmy' : 'mdy');
  }
  return orders.size === 1 ? [...orders][0] : undefined;
}

/** Gives a day, or with `keepsTime` an instant where the text has a time. */
export function dateReader(order: DateOrder | undefined, keepsTime: boolean): ValueReader {
  return (written) => {
    if (written.length > MAX_LENGTH) return { problem: 'is not a date' };
    const full = withCentury(written.replace(/\s+/g, ' '));
    const text = order ? full.replace(DAY_AND_MONTH, order === 'dmy' ? '$3-$2-$1' : '$3-$1-$2') : full;
    if (!keepsTime || !text.includes(':')) return parseDay(text);
    const instant = parseInstant(text);
    if ('problem' in instant) return instant;
    return { value: instant.value.toISOString().replace(/T00:00:00\.000Z|\.000/, '') };
  };
}

/** East Asian keyboards type digits and signs in full width. */
export function narrowed(text: string): string {
  return text.replace(/[\uFF01-\uFF5E]+/g, (wide) => wide.normalize('NFKC'));
}
