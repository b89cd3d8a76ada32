import { defaultFieldResolver, type GraphQLFieldResolver, type GraphQLSchema } from 'graphql';
import { digestOf } from '../model/meaning.js';
import { authorise } from './access/rule.js';
import type { Context } from './builder.js';
import { supervise } from './supervise.js';

type Resolver = GraphQLFieldResolver<unknown, Context, Record<string, unknown>>;

/** Puts every root field behind the access rule, whoever added it and whether or not they thought of that. */
export function guardRoots(schema: GraphQLSchema): GraphQLSchema {
  for (const type of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(type?.getFields() ?? {})) {
      if (type === schema.getSubscriptionType())
        field.subscribe = authorised(supervised(field.subscribe ?? defaultFieldResolver));
      else
        field.resolve = authorised(
          type === schema.getMutationType()
            ? atMostOnce(field.resolve ?? defaultFieldResolver)
            : (field.resolve ?? defaultFieldResolver),
        );
    }
  }
  return schema;
}

function authorised(resolve: Resolver): Resolver {
  return async (root, args, context, info) => {
    await authorise(context.store, context.caller, info.parentType.name, info.fieldName, args);
    return resolve(root, args, context, info);
  };
}

function supervised(subscribe: Resolver): Resolver {
  return (root, args, context, info) =>
    supervise(context, async () => (await subscribe(root, args, context, info)) as AsyncIterable<unknown>);
}

/** A key belongs to its token, and covers each mutation of the request apart. */
function atMostOnce(resolve: Resolver): Resolver {
  return (root, args, context, info) => {
    const { idempotencyKey, token } = context.caller;
    if (idempotencyKey === undefined) return resolve(root, args, context, info);
    const key = digestOf(JSON.stringify([token?.id, idempotencyKey, info.path.key]));
    const once = { key, request: digestOf(JSON.stringify([info.fieldName, args])) };
    return resolve(root, args, { ...context, store: { ...context.store, once } }, info);
  };
}
