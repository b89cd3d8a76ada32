import { UNKNOWN_MEDIA } from '../collections/media.js';
import { blobContents } from '../store/blobs.js';
import { isSlug } from '../store/projects.js';
import type { Store } from '../store/store.js';

export function blobPath(slug: string, hash: string): string {
  return `/projects/${slug}/blobs/${hash}`;
}

/** Formats that can hold a script. They still show in an `img`, but opening one downloads it. */
const DOWNLOADED = [UNKNOWN_MEDIA, 'image/svg+xml', 'application/pdf'];

/** A blob's bytes, served so that a browser never runs them as a page. The caller checks who may read the project. */
export async function blobResponse(store: Store, projectSlug: string, hash: string): Promise<Response> {
  const project = isSlug(projectSlug) ? await store.loaders.project.load(projectSlug) : undefined;
  const blob = project && (await blobContents(store, project.id, hash));
  if (!blob) {
    return Response.json(
      { errors: [{ message: 'There is no such blob.', extensions: { code: 'NOT_FOUND' } }] },
      { status: 404 },
    );
  }
  return new Response(blob.data, {
    headers: {
      'content-type': blob.mediaType,
      'content-length': String(blob.size),
      'content-disposition': DOWNLOADED.includes(blob.mediaType) ? 'attachment' : 'inline',
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
      'cache-control': 'private, max-age=31536000, immutable',
      etag: `"${blob.hash}"`,
    },
  });
}
