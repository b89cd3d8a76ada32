import { invalid } from './errors.js';

const MIB = 1024 * 1024;

/** The limits that a server's operator can set. */
export const SERVER_LIMITS = {
  requestBytes: { value: 64 * MIB, meaning: 'The bytes in one HTTP request or WebSocket message.' },
  documentTokens: { value: 100_000, meaning: 'The names, values and punctuation in one GraphQL document.' },
  fields: { value: 1000, meaning: 'The fields and fragment spreads written in one document.' },
  depth: { value: 20, meaning: 'How deeply fields are nested.' },
  aliases: { value: 100, meaning: "The aliases in one operation, counting a fragment's at each use." },
  cost: {
    value: 50_000_000,
    meaning: 'The objects that an operation asks for, with the page sizes that it states multiplied.',
  },
  results: { value: 500_000, meaning: 'The members of lists that one response or event does return.' },
  subscriptions: {
    value: 2000,
    meaning: 'The open subscriptions of one token, or without one of one address.',
  },
  requestsPerSecond: {
    value: 5000,
    meaning: 'The operations of one token or address. A burst may be as large.',
  },
  statementSeconds: { value: 60, meaning: 'How long one SQL statement of a query may take.' },
  stallSeconds: { value: 30, meaning: 'How long a subscriber may leave an event unread.' },
} as const;

export type LimitName = keyof typeof SERVER_LIMITS;
export type Limits = Readonly<Record<LimitName, number>>;

export const LIMIT_NAMES = Object.keys(SERVER_LIMITS) as LimitName[];

/** The limits on what is read from files. They are fixed, so that a repository reads the same everywhere. */
export const FILE_LIMITS = {
  fileBytes: { value: 32 * MIB, meaning: 'The bytes in a file that is parsed.' },
  yamlAliasedValues: { value: 10_000, meaning: "The values that one YAML document's aliases expand to." },
  yamlDepth: { value: 50, meaning: 'How deeply YAML is nested.' },
  workbookBytes: { value: 100 * MIB, meaning: 'The bytes in a workbook once it is unpacked.' },
  reqifBytes: { value: 100 * MIB, meaning: 'The bytes of ReqIF in an archive once it is unpacked.' },
} as const;

/** The usual limits, with those in a setting such as `depth=30,cost=1000000` replaced. */
export function limitsFrom(setting = ''): Limits {
  const limits = Object.fromEntries(LIMIT_NAMES.map((name) => [name, SERVER_LIMITS[name].value]));
  for (const part of setting.split(',').filter((each) => each.trim() !== '')) {
    const [name = '', value = ''] = part.split('=').map((half) => half.trim());
    if (!Object.hasOwn(limits, name) || !(Number(value) > 0 && Number(value) < 2 ** 31)) {
      throw invalid(`TRK_LIMITS has "${part}". Give a number above 0 for one of ${LIMIT_NAMES.join(', ')}.`);
    }
    limits[name] = Number(value);
  }
  return limits as Limits;
}
