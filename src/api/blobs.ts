import type { ServerResponse } from 'node:http';
import { UNKNOWN_MEDIA } from '../features/collections/media.js';
import { parseSlug } from '../model/branches.js';
import { TrkError } from '../model/errors.js';
import { blobContents } from '../store/blobs.js';
import type { Store } from '../store/store.js';
import type { Caller } from './access/caller.js';
import { requireRole } from './access/rule.js';

export const BLOB_PATH = /^\/projects\/([^/]+)\/blobs\/([0-9a-f]{64})$/;

export function blobPath(slug: string, hash: string): string {
  return `/projects/${parseSlug(slug).project}/blobs/${hash}`;
}

/** Formats that can hold a script. They still show in an `img`, but opening one downloads it. */
const DOWNLOADED = [UNKNOWN_MEDIA, 'image/svg+xml', 'application/pdf'];

/** Sends a blob's bytes so that a browser never runs them as a page. */
export async function serveBlob(
  store: Store,
  caller: Caller,
  path: string,
  response: ServerResponse,
): Promise<void> {
  const [, slug = '', hash = ''] = BLOB_PATH.exec(path) ?? [];
  const blob = await blobContents(store, await requireRole(store, caller, slug, 'READER'), hash);
  if (!blob) throw new TrkError('NOT_FOUND', 'There is no such blob.');
  response
    .writeHead(200, {
      'content-type': blob.mediaType,
      'content-length': blob.size,
      'content-disposition': DOWNLOADED.includes(blob.mediaType) ? 'attachment' : 'inline',
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
      'cache-control': 'private, max-age=31536000, immutable',
      etag: `"${blob.hash}"`,
    })
    .end(blob.data);
}
