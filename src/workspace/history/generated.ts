import type { Contents } from '../../readers/source-file.js';
import { Unreadable } from '../../readers/text/unreadable.js';
import { hashIn } from '../contents.js';
import type { HistoryCache } from './cache.js';

const BY_PATH =
  /(^|\/)(vendor|third[-_]party|node_modules|dist|\.?_?next|\.svelte-kit|_*generated_*|gen)\/|[._-](min|bundle|generated|gen|g|pb|pb2|pb2_grpc)\.\w+$/i;
const BY_HEADER = /@generated|do not (edit|modify)|(auto-?|automatically |code )generated/i;

/** Tells whether a tool wrote a source file, or it came from another project. */
export function generatedTest(contents: Contents, cache: HistoryCache): (path: string) => boolean {
  const hasHeader = (path: string): boolean => {
    try {
      return BY_HEADER.test(contents.bytes(path).toString('latin1', 0, 400));
    } catch (error) {
      if (error instanceof Unreadable) return false;
      throw error;
    }
  };
  return (path) =>
    BY_PATH.test(path) || cache.one(`generated ${hashIn(contents, path)}`, () => hasHeader(path));
}
