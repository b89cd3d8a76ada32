import type DataLoader from 'dataloader';
import { createHash, randomBytes } from 'node:crypto';
import type { Grant } from '../model/access.js';
import { invalid } from '../model/errors.js';
import { checkStorable } from '../model/json.js';
import { unique } from '../model/lists.js';
import { notify } from './listener.js';
import { batched } from './loaders.js';
import type { PrismaClient, Token as TokenRow } from './prisma/client.js';
import { mutationTransaction } from './receipts.js';
import type { Store } from './store.js';

/** No project has this id, so a notice about it is one about tokens. */
export const TOKEN_NOTICES = 0;

export type Token = Omit<TokenRow, 'grants'> & { readonly grants: readonly Grant[] };

export interface TokenLoaders {
  /** By the hash of its secret. */
  readonly token: DataLoader<string, Token | undefined>;
}

export function createTokenLoaders(prisma: PrismaClient): TokenLoaders {
  return {
    token: batched(async (hashes) => {
      const tokens = (await prisma.token.findMany({
        where: { hash: { in: unique(hashes) } },
      })) as unknown as Token[];
      return (hash) => tokens.find((token) => token.hash === hash);
    }),
  };
}

export function hashOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export function isLive({ revokedAt, expiresAt }: Token): boolean {
  return revokedAt === null && expiresAt.getTime() > Date.now();
}

/** The secret is given this once. Only its hash is stored, so a retry gets the token with an empty secret. */
export async function createToken(
  store: Store,
  { name, grants, expiresAt }: Pick<Token, 'name' | 'grants' | 'expiresAt'>,
): Promise<{ token: Token; secret: string }> {
  checkStorable('The name', name);
  if (name.trim() === '' || name.length > 200 || /\p{Cc}/u.test(name))
    throw invalid("A token's name is 1 to 200 characters, on one line.");
  if (grants.length === 0) throw invalid('A token needs a role in at least one project.');
  if (expiresAt.getTime() <= Date.now()) throw invalid('That token would have expired already.');
  const secret = `trk_${randomBytes(32).toString('base64url')}`;
  const token = {
    id: randomBytes(6).toString('hex'),
    name: name.trim(),
    grants,
    hash: hashOf(secret),
    createdAt: new Date(),
    expiresAt,
    revokedAt: null,
  };
  return mutationTransaction(
    store,
    async (client) => {
      const data = { ...token, grants: grants.map((grant) => ({ ...grant })) };
      await store.prismaOn(client, (prisma) => prisma.token.create({ data }));
      return { token, secret };
    },
    { pool: store.readers, receiptOf: () => ({ result: { token, secret: '' } }) },
  );
}

export async function listTokens(store: Store): Promise<Token[]> {
  return (await store.prisma.token.findMany()) as unknown as Token[];
}

export function revokeToken(store: Store, token: Token): Promise<Token> {
  const revokedAt = token.revokedAt ?? new Date();
  return mutationTransaction(
    store,
    async (client) => {
      await store.prismaOn(client, (prisma) =>
        prisma.token.update({ where: { id: token.id }, data: { revokedAt } }),
      );
      await notify(client, TOKEN_NOTICES);
      return { ...token, revokedAt };
    },
    { pool: store.readers },
  );
}
