import type { ExecutionResult } from 'graphql';
import { localCaller } from '../api/access/caller.js';
import { createApi, type Api } from '../api/api.js';
import type { FaultLog } from '../api/errors.js';
import { limitsFrom } from '../model/limits.js';
import { databaseUrl } from '../store/location.js';
import { openStore, type Store } from '../store/store.js';
import type { Client } from './client.js';
import { clearProgress, showProgress } from './progress.js';

const logFault: FaultLog = (incident, fault) => {
  clearProgress();
  console.error(`Incident ${incident}:`, fault);
};

export async function openLocalStore(hasOneUser = false): Promise<Store> {
  const { statementSeconds } = limitsFrom(process.env.TRK_LIMITS);
  return openStore(await databaseUrl(process.env, showProgress), { statementSeconds, hasOneUser });
}

/** A client of an API in this process. Operations take the same path as a server's, short of the network. */
export function clientOf(api: Api, actor: string, close = (): Promise<void> => Promise.resolve()): Client {
  return {
    async send(operation) {
      const prepared = await api.prepare(operation, localCaller(actor));
      const result = Array.isArray(prepared)
        ? { errors: prepared }
        : await prepared.rootValue.execute(prepared);
      const { data, errors } = result as ExecutionResult;
      return {
        ...(errors && { errors: errors.map((error) => error.toJSON()) }),
        ...(data !== undefined && { data }),
      };
    },
    close,
  };
}

export async function localClient(actor: string, folder: string): Promise<Client> {
  const store = await openLocalStore(true);
  return clientOf(
    createApi({
      store,
      onFault: logFault,
      limits: limitsFrom(process.env.TRK_LIMITS),
      workingTreeOf: async ({ directory }) =>
        (await import('../workspace/working-tree.js')).workingTreeAround(folder, directory),
    }),
    actor,
    () => store.close(),
  );
}
