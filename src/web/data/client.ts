import { Client, fetchExchange, mapExchange, type CombinedError } from 'urql';
import { currentToken, noteRefusal } from './credentials.js';

export const ENDPOINT = '/graphql';

let requests = 0;

/** Whether any answer is still awaited. */
export const isBusy = (): boolean => requests > 0;

export function codeOf(error: CombinedError | undefined): unknown {
  return error?.graphQLErrors[0]?.extensions.code;
}

export function messageOf({ graphQLErrors: [first], response }: CombinedError): string {
  const status = (response as Response | undefined)?.status;
  return (
    first?.message ??
    (status ? `The server answered with status ${status}.` : 'The server cannot be reached.')
  );
}

// There is no cache: a view asks for one revision, and asks again when that changes.
export const client = new Client({
  url: ENDPOINT,
  preferGetMethod: false,
  exchanges: [
    mapExchange({
      onError(error) {
        if (codeOf(error) === 'UNAUTHENTICATED') noteRefusal();
      },
    }),
    fetchExchange,
  ],
  fetchOptions() {
    const token = currentToken();
    return token === null ? {} : { headers: { authorization: `Bearer ${token}` } };
  },
  fetch(...args) {
    requests++;
    return fetch(...args).finally(() => requests--);
  },
});
