import { createHash } from 'node:crypto';
import type pg from 'pg';
import { mediaTypeOf } from '../features/collections/media.js';
import { type BlobFacts } from '../model/blob.js';
import { COLLECTION_LIMITS } from '../model/collection-limits.js';
import { invalid, TrkError } from '../model/errors.js';
import type { PrismaClient } from './prisma/client.js';
import { noSuchProject, projectNamed } from './projects.js';
import { mutationTransaction } from './receipts.js';
import type { Store } from './store.js';
import { lockProject } from './transaction.js';

const isHash = (text: string): boolean => /^[\da-f]{64}$/.test(text);

/** Bytes are no part of the graph until a field names them, so keeping them makes no commit. */
export async function keepBlob(
  store: Store,
  slug: string,
  base64: string,
): Promise<BlobFacts & { readonly slug: string }> {
  const data = Buffer.from(base64, 'base64');
  // Node skips what it cannot decode, which would store other bytes than were meant.
  if (data.toString('base64').replace(/=/g, '') !== base64.replace(/\s/g, '').replace(/={1,2}$/, ''))
    throw invalid('The data is not base 64.');
  if (data.length > COLLECTION_LIMITS.blobBytes) {
    throw new TrkError(
      'CAPACITY_EXCEEDED',
      `A blob may have ${COLLECTION_LIMITS.blobBytes} bytes, and this has ${data.length}.`,
    );
  }
  // The views of a project's branches use its blobs.
  const project = await projectNamed(store, slug);
  const id = project.parentId ?? project.id;
  const blob = {
    hash: createHash('sha256').update(data).digest('hex'),
    mediaType: mediaTypeOf(data),
    size: data.length,
  };
  return mutationTransaction(store, async (client) => {
    // The lock keeps a row from outliving a project that is being deleted.
    if (!(await lockProject(client, id, 'KEY SHARE'))) throw noSuchProject(slug);
    await store.prismaOn(client, (prisma) =>
      prisma.blob.createMany({ data: { projectId: id, ...blob, data }, skipDuplicates: true }),
    );
    return { ...blob, slug };
  });
}

export async function blobFacts(store: Store, projectId: number, hash: string): Promise<BlobFacts | null> {
  return isHash(hash)
    ? store.prisma.blob.findFirst({ where: { projectId, hash }, omit: { data: true } })
    : null;
}

export async function blobContents(
  store: Store,
  projectId: number,
  hash: string,
): Promise<(BlobFacts & { data: Uint8Array<ArrayBuffer> }) | null> {
  return isHash(hash) ? store.prisma.blob.findFirst({ where: { projectId, hash } }) : null;
}

/** Within a transaction, if its client is given. */
export async function blobsAmong(
  store: Store,
  client: pg.ClientBase | undefined,
  projectId: number,
  hashes: readonly string[],
): Promise<Map<string, BlobFacts>> {
  if (hashes.length === 0) return new Map();
  const find = (prisma: PrismaClient): Promise<BlobFacts[]> =>
    prisma.blob.findMany({ where: { projectId, hash: { in: [...hashes] } }, omit: { data: true } });
  const rows = await (client ? store.prismaOn(client, find) : find(store.prisma));
  return new Map(rows.map((row) => [row.hash, row]));
}
