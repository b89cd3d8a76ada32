import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { ACTOR_HEADER } from '../../src/model/actor.js';

/** Like the command's own client, but without `fetch`, which takes longer over a request than the server does. */
export function httpClient(url) {
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const headers = {
    'content-type': 'application/json',
    accept: 'application/graphql-response+json, application/json',
    [ACTOR_HEADER]: 'tester',
  };
  return {
    async send(operation) {
      const sent = request(url, { method: 'POST', headers, agent }).end(JSON.stringify(operation));
      return json((await once(sent, 'response'))[0]);
    },
    close: async () => agent.destroy(),
  };
}

/** A GraphQL request over HTTP, with the response's status and headers beside its body. */
export async function post(url, query, { token, variables, headers = {}, ...rest } = {}) {
  const response = await fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
    body: JSON.stringify({ query, variables, ...rest }),
  });
  const body = await response.json();
  return {
    status: response.status,
    headers: response.headers,
    code: body.errors?.[0].extensions.code ?? 'OK',
    ...body,
  };
}

/** The events of a subscription over server-sent events, or the one refusal of it. */
export async function* serverSentEvents(url, query, { token, variables } = {}) {
  const response = await fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      accept: 'text/event-stream',
      ...(token && { authorization: `Bearer ${token}` }),
    },
    body: JSON.stringify({ query, variables }),
  });
  if (response.headers.get('content-type').includes('json')) return yield response.json();
  let text = '';
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (text + chunk).split('\n');
    text = lines.pop();
    for (const line of lines) if (line.startsWith('data: {')) yield JSON.parse(line.slice(6));
  }
}

/** The first thing that each transport says to an operation: an error's code, or OK. */
export async function codesOnEveryTransport(url, query, options, subscribe) {
  const codeOf = ({ errors }) => errors?.[0].extensions.code ?? 'OK';
  const socket = subscribe(url, query, options.variables, { token: options.token });
  const closeCodes = { 4403: 'UNAUTHENTICATED', 1009: 'MESSAGE_TOO_LARGE' };
  const overSocket = await socket
    .result()
    .then(codeOf, (failure) => closeCodes[failure.code] ?? codeOf({ errors: failure }));
  await socket.close();
  const events = serverSentEvents(url, query, options);
  const overEvents = codeOf((await events.next()).value);
  await events.return();
  return [
    overSocket,
    overEvents,
    ...(query.startsWith('subscription') ? [] : [(await post(url, query, options)).code]),
  ];
}
