// Checks one item against its type, as far as that can be done without looking at other items.
import type { BlobFacts } from '../../model/blob.js';
import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import { quoted, violation, type Conformance, type Violation } from '../../model/conformance.js';
import { messageOf, TrkError } from '../../model/errors.js';
import { fieldProblems } from '../../model/fields.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isJsonObject, sameJson, type Json, type JsonObject } from '../../model/json.js';
import { entryOf } from '../../model/lists.js';
import {
  definitionFor,
  definitionIn,
  everyField,
  typeOf,
  type Definition,
  type TypeRule,
} from '../../model/type-definitions.js';
import { converted, own, withDefaults } from '../../model/typed-values.js';
import { holds, operandOf, valueAt } from './conditions.js';
import { kindCountsIn } from './nesting.js';
import { referents } from './relations.js';
import type { Sandbox } from './sandbox.js';
import { inspected, inspectedValue, isMissing, type Inspection } from './values.js';

export interface Evaluator {
  readonly base: Graph;
  readonly graph: Graph;
  readonly sandbox: Sandbox;
  /** False once this commit has migrated the items of the types that it changes. */
  readonly migrates: boolean;
  readonly matches: Inspection['matches'];
  readonly blobs: ReadonlyMap<string, BlobFacts>;
}

/** Users' patterns run on RE2, whose time is linear in the text. It is loaded only if there are any. */
export async function matcherFor(definitions: readonly Definition[]): Promise<Inspection['matches']> {
  const isNeeded = definitions.some(({ fields }) =>
    everyField(fields).some(({ pattern }) => pattern !== undefined),
  );
  if (!isNeeded) return () => true;
  const { RE2JS } = await import('re2js');
  const compiled = new Map<string, InstanceType<typeof RE2JS>>();
  return (pattern, text) => {
    const program = entryOf(compiled, pattern, () => RE2JS.compile(pattern));
    if (program.programSize() > COLLECTION_LIMITS.patternSize) throw new Error('it is too large');
    return program.matcher(text).find();
  };
}

/** What a script is given. A collection also has `contents`, the number of its items of each kind. */
export function scriptInput({ base, graph }: Pick<Evaluator, 'base' | 'graph'>, item: Item): object {
  const shown = ({ key, kind, title, status, phase, fields }: Item): object => ({
    key,
    kind,
    title,
    status,
    phase,
    fields,
  });
  const previous = base.itemById(item.id);
  const contents = item.kind === 'collection' ? Object.fromEntries(kindCountsIn(graph, item.key)) : undefined;
  return { item: { ...shown(item), contents }, previous: previous ? shown(previous) : null };
}

function inspection({ graph, matches, blobs }: Evaluator, { key, source }: Item): Inspection {
  // A file's reference stays as written, so that the order of syncs does not matter.
  const resolve = (written: string, kinds: readonly string[]): string => {
    const [only, other] = source ? [] : referents(graph, written, kinds);
    return only && !other ? only.key : written;
  };
  return { key, matches, blobs, resolve, violations: [], references: [], blobBytes: 0 };
}

/** What is wrong with a definition that its shape does not show: its patterns, and its defaults. */
export function definitionViolations(evaluator: Evaluator, type: Item): Violation[] {
  const fields = everyField(definitionIn(type).fields);
  const broken = fields.flatMap(({ name = null, pattern }) => {
    try {
      if (pattern !== undefined) evaluator.matches(pattern, '');
      return [];
    } catch (error) {
      const message = `The pattern ${pattern} cannot be used: ${messageOf(error)}.`;
      return violation(type.key, name, 'INVALID_FORMAT', message, {
        expected: 'RE2 syntax',
        actual: pattern,
      });
    }
  });
  if (broken.length > 0) return broken;
  const into = inspection(evaluator, type);
  for (const field of fields) {
    if (field.default !== undefined)
      inspectedValue(field.default, field, `The default of ${field.name ?? 'a member'}`, into);
  }
  return into.violations;
}

/** Moves values to their fields' new names, runs a new migration, and converts what can be without loss. */
async function migrated(evaluator: Evaluator, item: Item, type: Item, into: Inspection): Promise<JsonObject> {
  const definition = definitionIn(type);
  const [old, existed] = [evaluator.base.item(type.key), evaluator.base.itemById(item.id)];
  const isRetyped =
    evaluator.migrates &&
    existed !== undefined &&
    (old?.version !== type.version || typeOf(evaluator.base, existed) !== old);
  if (!isRetyped && !item.source) return item.fields;
  const earlier = old && definitionIn(old);
  const moves = definition.fields.flatMap(({ name = '', renamedFrom: from }) => {
    const isDone =
      !item.source && earlier?.fields.some((each) => each.name === name && each.renamedFrom === from);
    const value = from === undefined || isDone ? undefined : own(item.fields, from);
    return from === undefined || value === undefined ? [] : { name, from, value };
  });
  const moving = moves.filter(({ name, from, value }) => {
    if (own(item.fields, name) === undefined || moves.some((other) => other.from === name)) return true;
    const message = `${from} cannot be renamed to ${name}, which has a value of its own.`;
    into.violations.push(
      violation(item.key, name, 'CONSTRAINT_VIOLATION', message, {
        expected: value,
        actual: item.fields[name],
      }),
    );
    return false;
  });
  const kept = Object.entries(item.fields).filter(([name]) => !moving.some(({ from }) => from === name));
  let fields: JsonObject = Object.fromEntries([
    ...kept,
    ...moving.map(({ name, value }): [string, Json] => [name, value]),
  ]);
  const { migration } = definition;
  if (migration !== undefined && migration !== earlier?.migration && !item.source) {
    const what = `The migration of ${type.key}, on ${item.key},`;
    const result = await evaluator.sandbox.run(what, migration, scriptInput(evaluator, { ...item, fields }));
    if (result !== null && !isJsonObject(result))
      throw new TrkError('SCRIPT_FAILED', `${what} gave ${quoted(result)}, not fields.`);
    fields = {
      ...fields,
      ...Object.fromEntries(Object.entries(result ?? {}).filter(([, value]) => value !== null)),
    };
  }
  return converted(fields, definition.fields);
}

export async function evaluate(
  evaluator: Evaluator,
  item: Item,
  type: Item,
): Promise<{ fields: JsonObject; conformance: Conformance }> {
  const definition = definitionIn(type);
  const into = inspection(evaluator, item);
  const { key } = item;
  const computed = definition.fields.filter((field) => field.computed !== undefined);
  const plain = definition.fields.filter((field) => field.computed === undefined);
  let fields = inspected(withDefaults(await migrated(evaluator, item, type, into), plain), plain, into);

  /** Undefined when it fails, on a file's item or on values that are already known to be wrong. */
  const run = async (what: string, script: string): Promise<Json | undefined> => {
    try {
      return await evaluator.sandbox.run(
        `${what} of ${type.key}, on ${key},`,
        script,
        scriptInput(evaluator, { ...item, fields }),
      );
    } catch (error) {
      const isExplained = into.violations.some(({ severity }) => severity === 'ERROR');
      if (!(error instanceof TrkError) || error.code === 'CAPACITY_EXCEEDED') throw error;
      if (!item.source && !isExplained) throw error;
      if (!isExplained) into.violations.push(violation(key, null, 'CONSTRAINT_VIOLATION', error.message));
      return undefined;
    }
  };

  for (const field of computed) {
    const { name = '', computed: script = '' } = field;
    const isSound = into.violations.length === 0;
    const value = (await run(`The field ${name}`, script)) ?? null;
    const given = wasWritten(evaluator, item, name) ? own(fields, name) : undefined;
    if (given !== undefined && !sameJson(given, value)) {
      const message = `${name} has a value of its own, which computing it would replace. Rename that field, or clear it.`;
      into.violations.push(
        violation(key, name, 'CONSTRAINT_VIOLATION', message, { expected: value, actual: given }),
      );
      continue;
    }
    const rest = Object.fromEntries(Object.entries(fields).filter(([other]) => other !== name));
    fields = value === null ? rest : { ...rest, [name]: value };
    if (isSound) fields = inspected(fields, [field], into);
  }
  const event = evaluator.base.itemById(item.id) ? 'UPDATE' : 'CREATE';
  for (const rule of definition.rules) {
    const subject = { ...item, fields };
    if (!rule.on.includes(event) || (rule.when && !holds(subject, rule.when))) continue;
    const verdict = rule.script === undefined ? undefined : await run(`The rule ${rule.id}`, rule.script);
    into.violations.push(...ruleViolations(subject, rule, verdict));
  }

  // Analysis relies on some fields of the built-in kinds, so a type cannot give them values of another sort.
  const [problem] = fieldProblems(item.kind, fields);
  if (problem) {
    into.violations.push(violation(key, problem.field, 'INVALID_FORMAT', `${problem.message}.`));
    fields = item.fields;
  }
  const bytes = Buffer.byteLength(JSON.stringify(fields));
  if (bytes > COLLECTION_LIMITS.fieldBytes) {
    const message = `Its fields take ${bytes} bytes, and may take ${COLLECTION_LIMITS.fieldBytes}. Put large values in a FILE field.`;
    into.violations.push(
      violation(key, null, 'VALUE_OUT_OF_RANGE', message, {
        expected: { max: COLLECTION_LIMITS.fieldBytes },
        actual: bytes,
      }),
    );
  }
  const { violations, references, blobBytes } = into;
  const indexed = definition.fields.flatMap(({ name = '', indexed: isIndexed }) => (isIndexed ? name : []));
  return { fields, conformance: { violations, references, indexed, blobBytes } };
}

/** Whether an item that the API already had got a field from someone, and not from a script. */
function wasWritten({ base, migrates }: Evaluator, { id, source }: Item, name: string): boolean {
  const old = migrates && !source ? base.itemById(id) : undefined;
  return (
    !!old &&
    !definitionFor(base, old)?.fields.some((field) => field.name === name && field.computed !== undefined)
  );
}

/** A script passes with true or nothing, and fails with false or a message. */
function ruleViolations(item: Item, rule: TypeRule, verdict: Json | undefined): Violation[] {
  const { id, severity, description, check } = rule;
  const broken = (
    field: string | null,
    type: Violation['type'],
    message: string,
    values: Partial<Violation> = {},
  ): Violation => violation(item.key, field, type, description ?? message, { ...values, severity, rule: id });
  if (check) {
    if (holds(item, check) !== false) return [];
    const [actual = null, operand = null] = [valueAt(item, check.field), operandOf(item, check)];
    const needed = `${check.operator.toLowerCase().replace('_', ' ')} ${check.otherField ?? quoted(operand)}`;
    const message = `${check.field} is ${quoted(actual)}, which breaks the rule ${id}: ${needed}.`;
    return [
      broken(check.field, 'CONSTRAINT_VIOLATION', message, {
        expected: { [check.operator]: operand },
        actual,
      }),
    ];
  }
  if (rule.require) {
    return rule.require
      .filter((field) => isMissing(valueAt(item, field)))
      .map((field) => broken(field, 'REQUIRED_FIELD_MISSING', `${field} is required by the rule ${id}.`));
  }
  if ((verdict ?? true) === true) return [];
  const failure = broken(null, 'CONSTRAINT_VIOLATION', `It breaks the rule ${id}.`, {
    expected: true,
    actual: verdict,
  });
  return [typeof verdict === 'string' && verdict !== '' ? { ...failure, message: verdict } : failure];
}
