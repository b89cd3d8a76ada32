// A cache that stores by `id` lets a past revision or a what-if overwrite the present. These settings store by
// `cacheKey`. An object whose `cacheKey` was not asked for stays inside its parent, where it can overwrite nothing.
import { possibleTypes, valueTypes } from './schema-shape.js';

type Fields = Readonly<Record<string, unknown>>;

/** These are of no revision, so their ids will do. */
const TIMELESS = ['Operation', 'Token'];

function keyOf({ cacheKey, id }: Fields, type: unknown): string | undefined {
  if (typeof cacheKey === 'string') return cacheKey;
  return typeof id === 'string' && TIMELESS.includes(type as string) ? `${type as string}:${id}` : undefined;
}

/** For Apollo Client: `new InMemoryCache(apolloCacheConfig)`. */
export const apolloCacheConfig = {
  possibleTypes,
  dataIdFromObject: (object: Fields): string | undefined => keyOf(object, object.__typename),
  // Without this, two queries for different parts of one `readiness` would keep evicting each other's.
  typePolicies: Object.fromEntries(valueTypes.map((type) => [type, { merge: true }])),
};

/** For urql's Graphcache: `cacheExchange(urqlCacheConfig)`. */
export const urqlCacheConfig = {
  possibleTypes,
  // Graphcache looks a function up for each type, and has no place for one that serves them all.
  keys: new Proxy<Record<string, (data: Fields) => string | null>>(
    {},
    { get: (_, type) => (data: Fields) => keyOf(data, type) ?? null },
  ),
};

/** For Relay: spread it into the options of `new Environment`. */
export const relayEnvironmentConfig = { getDataID: keyOf };

/** The `schemaConfig` of relay-compiler, which then asks every node for its `cacheKey`, and refetches by that. */
export const relaySchemaConfig = {
  nodeInterfaceIdField: 'cacheKey',
  nodeInterfaceIdVariableName: 'cacheKey',
};
