import { packageFile } from '../model/package-file.js';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

// The same folder whether this file runs from src/api or from dist/api.
const FOLDER = fileURLToPath(packageFile('dist/web'));

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** Text from a repository is sanitised. Should any get through, it can run nothing and reach no other host. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

interface StaticFile {
  readonly mediaType: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

let files: ReadonlyMap<string, StaticFile> | undefined;

/** All are read at once, so a request's path is only ever a key, and a rebuild cannot mix two versions. */
function readFiles(): Map<string, StaticFile> {
  const names = existsSync(FOLDER) ? readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }) : [];
  return new Map(
    names.flatMap((name) => {
      const mediaType = MEDIA_TYPES[extname(name)];
      if (mediaType === undefined) return [];
      const plain = readFileSync(join(FOLDER, name));
      return [[`/${name.replaceAll('\\', '/')}`, { mediaType, plain, gzipped: gzipSync(plain) }]];
    }),
  );
}

/** Answers a request for one of the explorer's files or routes, and says whether it did. With a `project`, `/` leads to it. */
export function serveExplorer(request: IncomingMessage, response: ServerResponse, project?: string): boolean {
  if (request.method !== 'GET' && request.method !== 'HEAD') return false;
  const path = request.url?.split('?')[0] ?? '/';
  if (path === '/' && project !== undefined) {
    response.writeHead(302, { location: `/p/${encodeURIComponent(project)}` }).end();
    return true;
  }
  if (!files?.size) files = readFiles();
  const file = files.get(path === '/' || path.startsWith('/p/') ? '/index.html' : path);
  if (!file) return false;

  const gzip = /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(request.headers['accept-encoding'] ?? '');
  const content = gzip ? file.gzipped : file.plain;
  response.appendHeader('vary', 'Accept-Encoding').writeHead(200, {
    'content-type': file.mediaType,
    'content-length': content.length,
    ...(gzip && { 'content-encoding': 'gzip' }),
    // An asset's name holds the hash of its content.
    'cache-control': path.startsWith('/assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'same-origin',
  });
  response.end(content);
  return true;
}
