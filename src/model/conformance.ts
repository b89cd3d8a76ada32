import type { Severity } from './finding.js';
import type { Json } from './json.js';

export type ViolationType =
  | 'REQUIRED_FIELD_MISSING'
  | 'INVALID_FORMAT'
  | 'VALUE_OUT_OF_RANGE'
  | 'REFERENCE_NOT_FOUND'
  | 'CONSTRAINT_VIOLATION';

/** One way in which an item is not as its type says. */
export interface Violation {
  readonly key: string;
  /** A path such as `steps[0].owner`. Null when no one field is at fault. */
  readonly field: string | null;
  readonly type: ViolationType;
  readonly severity: Severity;
  readonly message: string;
  readonly expected: Json;
  readonly actual: Json;
  /** The id of the rule that it breaks. */
  readonly rule: string | null;
}

/** A value of a field that has to name an item. */
export interface Reference {
  readonly field: string;
  readonly target: string;
  /** Any kind will do when this is empty. */
  readonly kinds: readonly string[];
}

/** What is worked out when an item is committed, so that reading it never runs a script or a pattern. */
export interface Conformance {
  /** Those that the item has on its own. Those that depend on other items are found when they are asked for. */
  readonly violations: readonly Violation[];
  readonly references: readonly Reference[];
  /** The names of its indexed fields. */
  readonly indexed: readonly string[];
  readonly blobBytes: number;
}

const MAX_QUOTED = 200;

export function violation(
  key: string,
  field: string | null,
  type: ViolationType,
  message: string,
  { expected = null, actual = null, severity = 'ERROR', rule = null }: Partial<Violation> = {},
): Violation {
  const isLong = JSON.stringify(actual).length > MAX_QUOTED;
  return { key, field, type, severity, message, expected, actual: isLong ? quoted(actual) : actual, rule };
}

/** A value for a message, cut short if it is long. */
export function quoted(value: Json): string {
  const text = JSON.stringify(value);
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED).toWellFormed()}…` : text;
}
