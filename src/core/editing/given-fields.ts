import { invalid } from '../../model/errors.js';
import type { Bound } from '../../model/fields.js';
import type { Json, JsonObject } from '../../model/json.js';
import {
  boundOf,
  camelCase,
  fieldNamesOf,
  KIND_FIELDS,
  respelled,
  storedName,
} from '../../model/kind-fields.js';
import type { Kind } from '../../model/kinds.js';
import { definitionIn } from '../../model/type-definitions.js';
import { typedFromText } from '../../model/typed-values.js';
import type { Draft } from './draft.js';

/** Besides `fields`, an edit may have typed values under the name of its kind, such as `useCase`. */
export interface FieldEdit {
  readonly fields?: JsonObject | null;
}

const TYPED_INPUTS = Object.keys(KIND_FIELDS).map((kind) => [kind, camelCase(kind)] as const);

/** The fields of an item after an edit. They merge into those that it `had`, and a null removes one. */
export function fieldsAfter(draft: Draft, kind: Kind, had: JsonObject, edit: FieldEdit): JsonObject {
  const given = draft.fromText
    ? typedFromText(draft.graph, kind, edit.fields ?? {})
    : givenFields(draft, kind, had, edit);
  const all = Object.entries({ ...(edit.fields === null ? {} : had), ...given });
  return Object.fromEntries(all.filter(([, value]) => value !== null));
}

function givenFields(draft: Draft, kind: Kind, had: JsonObject, edit: FieldEdit): JsonObject {
  // A project's own type for a kind decides how its fields are spelled.
  const type = draft.graph.item(`item_type:${kind}`);
  const isDefined = (name: string): boolean =>
    !!type && definitionIn(type).fields.some((field) => field.name === name);
  const untyped = Object.entries(edit.fields ?? {});
  const given = respelled(kind, [
    ...untyped.filter(([name]) => !isDefined(name)),
    ...typedValues(kind, edit),
  ]);
  // Earlier releases stored other spellings as they came. Setting the field replaces those.
  const replaced = Object.keys(had).filter((name) => {
    const stored = storedName(kind, name);
    return !isDefined(name) && fieldNamesOf(kind).includes(stored) && Object.hasOwn(given, stored);
  });
  return {
    ...Object.fromEntries(replaced.map((name) => [name, null])),
    ...Object.fromEntries(untyped.filter(([name]) => isDefined(name))),
    ...given,
  };
}

function typedValues(kind: Kind, edit: FieldEdit): [string, Json][] {
  return TYPED_INPUTS.flatMap(([owner, input]) => {
    const values = (edit as Record<string, JsonObject | null | undefined>)[input];
    if (!values) return [];
    if (owner !== kind) throw invalid(`\`${input}\` is for the kind ${owner}, but the kind is ${kind}.`);
    return Object.entries(values).map(([name, value]): [string, Json] => [
      name,
      name === 'bounds' && value
        ? (value as unknown as Bound[]).map((bound) => boundOf(bound.metric, bound))
        : value,
    ]);
  });
}
