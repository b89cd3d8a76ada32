import { z } from 'zod';
import type { BlobFacts } from '../../model/blob.js';
import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import {
  quoted,
  violation,
  type Reference,
  type Violation,
  type ViolationType,
} from '../../model/conformance.js';
import { isJsonList, isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { type FieldDefinition, type FieldType } from '../../model/type-definitions.js';
import { mapFields } from '../../model/typed-values.js';

/** What checking an item's values needs, and where it puts what it finds. */
export interface Inspection {
  readonly key: string;
  readonly matches: (pattern: string, text: string) => boolean;
  readonly blobs: ReadonlyMap<string, BlobFacts>;
  /** The key that a reference is stored as. */
  readonly resolve: (written: string, kinds: readonly string[]) => string;
  readonly violations: Violation[];
  readonly references: Reference[];
  blobBytes: number;
}

/** Checks the values, and gives them as they are stored. */
export function inspected(
  fields: JsonObject,
  definitions: readonly FieldDefinition[],
  into: Inspection,
  prefix = '',
): JsonObject {
  return mapFields(fields, definitions, (value, field) => {
    const path = prefix + (field.name ?? '');
    if (field.required && isMissing(value)) {
      into.violations.push(
        violation(into.key, path, 'REQUIRED_FIELD_MISSING', `${path} is required.`, {
          expected: field.type,
          actual: value,
        }),
      );
      return value;
    }
    return value === undefined ? value : inspectedValue(value, field, path, into);
  });
}

export function isMissing(value: Json | undefined): boolean {
  return value === undefined || (typeof value === 'string' && value.trim() === '');
}

const date = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

export function isDate(value: unknown): boolean {
  return typeof value === 'string' && !value.startsWith('0000') && date.safeParse(value).success;
}

type Fail = (type: ViolationType, needed: string, expected: Json) => void;

export function inspectedValue(value: Json, field: FieldDefinition, path: string, into: Inspection): Json {
  const fail: Fail = (type, needed, expected) => {
    const message = `${path} must be ${needed}, but is ${quoted(value)}.`;
    into.violations.push(violation(into.key, path, type, message, { expected, actual: value }));
  };
  const misfit = (needed: string): Json => {
    fail('INVALID_FORMAT', needed, field.type);
    return value;
  };
  switch (field.type) {
    case 'TEXT':
    case 'STYLED_TEXT':
    case 'SCRIPT': {
      if (typeof value !== 'string') return misfit('text');
      const { pattern, allowedValues } = field;
      const { length } = [...value];
      const maxLength = Math.min(
        field.maxLength ?? Infinity,
        pattern === undefined ? Infinity : COLLECTION_LIMITS.patternText,
      );
      checkLength(length, 'characters', { ...field, maxLength }, fail);
      if (pattern !== undefined && length <= COLLECTION_LIMITS.patternText && !into.matches(pattern, value))
        fail('INVALID_FORMAT', `a match for ${pattern}`, { pattern });
      if (allowedValues?.includes(value) === false)
        fail('CONSTRAINT_VIOLATION', `one of ${allowedValues.join(', ')}`, { allowedValues });
      return value;
    }
    case 'NUMBER':
      if (typeof value !== 'number') return misfit('a number');
      checkNumber(value, field, fail);
      return value;
    case 'BOOLEAN':
      return typeof value === 'boolean' ? value : misfit('true or false');
    case 'DATE':
      return isDate(value)
        ? value
        : misfit('a date such as 2026-03-31, or a time such as 2026-03-31T14:00:00Z');
    case 'REFERENCE': {
      if (typeof value !== 'string') return misfit('the key or id of an item');
      const kinds = field.kinds ?? [];
      const target = into.resolve(value, kinds);
      into.references.push({ field: path, target, kinds });
      return target;
    }
    case 'LIST': {
      if (!isJsonList(value)) return misfit('a list');
      const { of } = field;
      checkLength(value.length, 'members', field, fail);
      return of ? value.map((member, at) => inspectedValue(member, of, `${path}[${at}]`, into)) : value;
    }
    case 'OBJECT':
      return isJsonObject(value)
        ? inspected(value, field.fields ?? [], into, `${path}.`)
        : misfit('an object');
    default: {
      const given = isJsonObject(value) ? value : { blob: value };
      if (typeof given.blob !== 'string')
        return misfit('the hash of a blob, or an object with that as `blob`');
      if (
        field.type === 'EXTENSION' &&
        (typeof given.schema !== 'string' || !Number.isInteger(given.schemaVersion))
      )
        return misfit('an object with `blob`, `schema` and a whole `schemaVersion`');
      const blob = into.blobs.get(given.blob);
      const media = MEDIA[field.type];
      if (!blob) fail('REFERENCE_NOT_FOUND', 'a blob that has been uploaded', field.type);
      else if (media && !blob.mediaType.startsWith(media))
        fail('INVALID_FORMAT', `${media}… and not ${blob.mediaType}`, field.type);
      into.blobBytes += blob?.size ?? 0;
      return blob ? { ...given, mediaType: blob.mediaType, size: blob.size } : value;
    }
  }
}

const MEDIA: Partial<Record<FieldType, string>> = {
  IMAGE: 'image/',
  ICON: 'image/svg',
  PDF: 'application/pdf',
  AUDIO: 'audio/',
  VIDEO: 'video/',
};

function checkLength(
  length: number,
  unit: string,
  { minLength = 0, maxLength = Infinity }: FieldDefinition,
  fail: Fail,
): void {
  if (length < minLength) fail('VALUE_OUT_OF_RANGE', `at least ${minLength} ${unit} long`, { minLength });
  if (length > maxLength) fail('VALUE_OUT_OF_RANGE', `at most ${maxLength} ${unit} long`, { maxLength });
}

function checkNumber(value: number, { min, max, step, precision }: FieldDefinition, fail: Fail): void {
  if (min !== undefined && value < min) fail('VALUE_OUT_OF_RANGE', `at least ${min}`, { min });
  if (max !== undefined && value > max) fail('VALUE_OUT_OF_RANGE', `at most ${max}`, { max });
  if (precision !== undefined && decimalOf(value).places > precision)
    fail('INVALID_FORMAT', `given to ${precision} decimal places at most`, { precision });
  if (step === undefined) return;
  // In decimal, since 0.3 is no multiple of 0.1 in binary.
  const parts = [value, min ?? 0, step].map(decimalOf);
  const places = Math.max(...parts.map((part) => part.places));
  const [at = 0n, start = 0n, size = 1n] = parts.map(
    (part) => part.digits * 10n ** BigInt(places - part.places),
  );
  if ((at - start) % size !== 0n)
    fail('CONSTRAINT_VIOLATION', `in steps of ${step} from ${min ?? 0}`, { step });
}

function decimalOf(value: number): { digits: bigint; places: number } {
  const [mantissa = '', exponent] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), places: fraction.length - Number(exponent) };
}
