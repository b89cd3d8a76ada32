import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { startServer } from '../../src/api/server.js';
import { sync } from '../../src/client/sync.js';
import { limitsFrom } from '../../src/model/limits.js';
import { openStore } from '../../src/store/store.js';
import { openWorkspace } from '../../src/workspace/workspace.js';
import { createDatabase } from './database.js';
import { folder } from './folders.js';
import { httpClient } from './http.js';

/** A real server on a database, with a client that speaks to it over HTTP. */
export async function serve(databaseUrl, { limits: setting, ...options } = {}) {
  const limits = limitsFrom(setting);
  const store = await openStore(databaseUrl, limits);
  const logged = [];
  const log = { level: 'info', destination: { write: (line) => logged.push(JSON.parse(line)) } };
  const server = await startServer({ store, host: '127.0.0.1', port: 0, limits, log, ...options });
  server.open();
  const client = httpClient(server.url);
  const sockets = [];

  const send = (query, variables = {}) => client.send({ query, variables });
  const api = {
    url: server.url,
    databaseUrl,
    client,
    store,
    logged,
    send,
    /** The data of an operation that has to succeed. */
    async data(query, variables = {}) {
      const { data, errors } = await send(query, variables);
      if (errors)
        throw new Error(JSON.stringify(errors, null, 2), {
          cause: logged.findLast(({ stack }) => stack)?.stack,
        });
      return data;
    },
    /** The error of an operation that has to fail, with its extensions spread out. */
    async error(query, variables = {}) {
      const { errors } = await send(query, variables);
      expect(errors).toHaveLength(1);
      return { message: errors[0].message, ...errors[0].extensions };
    },
    subscribe(query, variables = {}) {
      const subscription = subscribe(server.url, query, variables);
      sockets.push(subscription);
      return subscription;
    },
    async close() {
      await Promise.all(sockets.map((each) => each.close()));
      await client.close();
      await server.close();
      await store.close();
    },
  };
  return api;
}

/** A mask of zeros spares both ends a pass over each message. */
class Unmasked extends WebSocket {
  constructor(url, protocols) {
    super(url, protocols, { generateMask: (mask) => mask.fill(0) });
  }
}

/** A subscription on a graphql-ws connection of its own. */
export function subscribe(url, query, variables = {}, connectionParams = {}) {
  const client = createClient({
    url: url.replace('http', 'ws'),
    webSocketImpl: Unmasked,
    retryAttempts: 0,
    connectionParams,
  });
  const events = client.iterate({ query, variables });
  const result = async () => (await events.next()).value;
  const next = async () => {
    const { data, errors } = await result();
    if (errors) throw new Error(JSON.stringify(errors));
    return Object.values(data)[0];
  };
  return {
    result,
    next,
    async take(count) {
      const taken = [];
      while (taken.length < count) taken.push(await next());
      return taken;
    },
    close: () => Promise.resolve(client.dispose()).catch(() => undefined),
  };
}

/** Gives a test file a server on a database of its own. Its members can be used once the tests run. */
export function useServer() {
  let projects = 0;
  const api = {
    /** A project synced from some files or from a copy of a folder, or with neither an empty one. */
    async project(contents) {
      const project = projectOn(api, `p${++projects}`, folder(contents));
      if (contents) await project.sync();
      else await api.data(`mutation { createProject(input: { slug: "${project.slug}" }) { slug } }`);
      return project;
    },
  };
  let database;
  beforeAll(async () => {
    database = await createDatabase({ migrated: true });
    Object.assign(api, await serve(database.url));
  });
  afterAll(async () => {
    await api.close();
    await database.drop();
  });
  return api;
}

export function projectOn(api, slug, files) {
  const mutation = (name, selection) =>
    `mutation ($input: ${name[0].toUpperCase()}${name.slice(1)}Input!) { ${name}(input: $input) { ${selection} } }`;
  const project = {
    ...files,
    slug,
    /** Writes any files given, and syncs. */
    sync(changes = {}) {
      files.write(changes);
      return sync(api.client, slug, openWorkspace(files.root));
    },
    ask: async (selection, at) =>
      (
        await api.data(
          `query ($slug: String!, $at: Int) { project(slug: $slug, at: $at) { ${selection} } }`,
          { slug, at },
        )
      ).project,
    askError: (selection) => api.error(`{ project(slug: "${slug}") { ${selection} } }`),
    item: async (key, selection) =>
      (await project.ask(`item(key: ${JSON.stringify(key)}) { ${selection} }`)).item,
    mutate: async (name, input, selection = 'revision') =>
      (await api.data(mutation(name, selection), { input: { project: slug, ...input } }))[name],
    refusal: (name, input) => api.error(mutation(name, '__typename'), { input: { project: slug, ...input } }),

    /** Makes items, from `{ 'ticket:T': { status } }`, and links, from `'ticket:T implements requirement:R'`. */
    build(items, links = []) {
      const steps = [
        ...Object.entries(items).map(([key, rest]) => ({
          createItem: { kind: key.split(':')[0], key, title: key, ...rest },
        })),
        ...links
          .map((link) => link.split(' '))
          .map(([from, type, to]) => ({ createLink: { from, type, to } })),
      ];
      return project.mutate('batch', { steps });
    },

    /** Every node of a connection of the project, such as `items` or `links(dangling: true)`. */
    async all(field, selection) {
      const [name, args = ')'] = field.split(/\((.*)/s);
      const nodes = [];
      for (let after = null, more = true; more;) {
        const page = `first: 1000, after: ${JSON.stringify(after)}, `;
        const { list } = await project.ask(
          `list: ${name}(${page}${args} { pageInfo { hasNextPage endCursor } nodes { ${selection} } }`,
        );
        nodes.push(...list.nodes);
        ({ hasNextPage: more, endCursor: after } = list.pageInfo);
      }
      return nodes;
    },
    keys: async (...kinds) =>
      keysOf(
        await project.all(
          kinds.length > 0 ? `items(filter: { kinds: ${JSON.stringify(kinds)} })` : 'items',
          'key',
        ),
      ),
    /** As sentences: `ticket:T implements requirement:R`. */
    links: async (...types) =>
      (
        await project.all(
          types.length > 0 ? `links(types: ${JSON.stringify(types)})` : 'links',
          'fromKey type toKey',
        )
      ).map(({ fromKey, type, toKey }) => `${fromKey} ${type} ${toKey}`),
    findings: async (...checks) =>
      (
        await project.all(
          checks.length > 0 ? `findings(filter: { checks: ${JSON.stringify(checks)} })` : 'findings',
          'check severity message item { key } source { path line }',
        )
      ).map(({ item, source, ...rest }) => ({
        ...rest,
        key: item?.key ?? null,
        at: source && `${source.path}:${source.line}`,
      })),
    /** The coverage state of each requirement, by name. */
    async states() {
      const { coverage } = await project.ask(
        'coverage { requirements(first: 1000) { nodes { requirement { name } state } } }',
      );
      return Object.fromEntries(
        coverage.requirements.nodes.map(({ requirement, state }) => [requirement.name, state]),
      );
    },
    trace: async (key, direction, more = '') =>
      keysOf(
        (
          await project.ask(
            `trace(key: "${key}", direction: ${direction}, ${more}) { items(first: 1000) { nodes { key } } }`,
          )
        ).trace.items,
      ),
  };
  return project;
}

export const keysOf = (list) => (list.nodes ?? list).map(({ key }) => key);
