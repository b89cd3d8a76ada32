// Whether an object is of the present depends on how it was asked for, and its graph cannot tell: `project(at: 7)`
// shares the latest graph while 7 is the latest, yet must not move on with it. So the fields that open a view note,
// under their place in the response, which revision is the present below them.
import { isObjectType, type GraphQLResolveInfo, type GraphQLSchema } from 'graphql';
import { entryOf } from '../../model/lists.js';
import type { Context } from '../builder.js';

type Path = GraphQLResolveInfo['path'];

/** Null where all that lies below is history. */
type Present = number | null;

const notes = new WeakMap<Context, Map<string, Present>>();

/** Compiled queries make each path anew, so paths are compared as text. */
const textOf = ({ prev, key }: Path): string => (prev ? `${textOf(prev)}.${key}` : String(key));

/** With `index`, the note is for that member of the field's list. */
export function notePresent(context: Context, path: Path, present: Present, index?: number): void {
  const place = index === undefined ? textOf(path) : `${textOf(path)}.${index}`;
  entryOf(notes, context, () => new Map<string, Present>()).set(place, present);
}

/** The nearest note decides. Without one nothing is the present, so a new root field cannot overwrite a cache's. */
export function isPresent(context: Context, path: Path, revision: number): boolean {
  const noted = notes.get(context);
  for (let place = textOf(path); place !== ''; place = place.slice(0, Math.max(place.lastIndexOf('.'), 0))) {
    const present = noted?.get(place);
    if (present !== undefined) return present === revision;
  }
  return false;
}

/** What a field may give that says which revision it is of. */
interface Placed {
  readonly revision?: number;
  readonly graph?: { readonly revision?: number };
  readonly isReplayed?: boolean;
}

type Rule = (result: Placed, args: Readonly<Record<string, unknown>>) => Present;

const itsOwn: Rule = ({ graph, revision }) => graph?.revision ?? revision ?? null;
const history: Rule = () => null;

/** The arguments of `project` that hold it at one revision. */
const PINS = ['at', 'asOf', 'baseline', 'gitCommit'];

/** By type and field, or by the field alone where an interface has it. Every mutation gives the present too. */
const RULES: Readonly<Record<string, Rule>> = {
  'Query.project': (view, args) =>
    PINS.some((pin) => (args[pin] ?? null) !== null) ? null : itsOwn(view, args),
  'ProjectConnection.nodes': itsOwn,
  'ProjectEdge.node': itsOwn,
  'Branch.project': itsOwn,
  'ItemChange.current': itsOwn,
  'Subscription.changes': (commit, args) => (commit.isReplayed ? null : itsOwn(commit, args)),
  'Subscription.coverageChanged': itsOwn,
  'Subscription.flowChanged': itsOwn,
  'Subscription.readinessChanged': itsOwn,
  'Project.commit': history,
  'Project.commits': history,
  'Project.series': history,
  'Board.events': history,
  versions: history,
};

/** Makes the fields that open a view leave their notes. */
export function trackPresent(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const { name, resolve } = field;
      const rule =
        type === schema.getMutationType() ? itsOwn : (RULES[`${type.name}.${name}`] ?? RULES[name]);
      if (!rule || !resolve) continue;
      field.resolve = (source, args: Record<string, unknown>, context: Context, info) => {
        const noting = (result: unknown): unknown => {
          if (Array.isArray(result))
            result.forEach((member: Placed, at) => notePresent(context, info.path, rule(member, args), at));
          else if (result) notePresent(context, info.path, rule(result, args));
          return result;
        };
        const result = resolve(source, args, context, info);
        return result instanceof Promise ? result.then(noting) : noting(result);
      };
    }
  }
}
