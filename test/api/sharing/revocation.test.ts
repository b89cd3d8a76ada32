import { authenticate } from '../../../src/api/access/caller.js';
import { Allowance } from '../../../src/api/limits/results.js';
import { Usage } from '../../../src/api/limits/usage.js';
import { supervise } from '../../../src/api/supervise.js';
import { limitsFrom } from '../../../src/model/limits.js';
import { TOKEN_NOTICES } from '../../../src/store/tokens.js';
import { useServer } from '../../support/server.js';

const api = useServer();

test('a subscription ends if its token was revoked while it was starting', async () => {
  const { slug } = await api.project();
  const input = `{ name: "brief", grants: { project: "${slug}", role: READER } }`;
  const { secret, token } = (
    await api.data(`mutation { createToken(input: ${input}) { secret token { id } } }`)
  ).createToken;
  const [{ store }, limits, ended] = [api, limitsFrom(), new AbortController()];
  const caller = await authenticate(store, true, { secret, connection: { address: '127.0.0.1' } });
  let notice;
  const noticed = () => new Promise((resolve) => (notice = resolve));
  const listening = noticed();
  const stopWatching = store.listener.watch(TOKEN_NOTICES, () => notice());
  await listening;

  const silent = {
    next: () =>
      new Promise((resolve) => ended.signal.addEventListener('abort', () => resolve({ done: true }))),
  };
  const events = await supervise(
    { store, caller, limits, ended, usage: new Usage(limits), allowance: new Allowance(limits) },
    async () => {
      await Promise.all([noticed(), api.data(`mutation { revokeToken(id: "${token.id}") { id } }`)]);
      return { [Symbol.asyncIterator]: () => silent };
    },
  );
  await expect(events.next()).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  stopWatching();
});
