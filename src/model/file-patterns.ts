import picomatch from 'picomatch';

/**
 * `file:<path>` stands for a source file, whether it is code or a test. With a folder or a glob it stands for
 * every source file that fits. Only the `from` end of a link can take this form.
 */
export const FILE_PREFIX = 'file:';

export function filePatternIn(reference: string | undefined): string | undefined {
  return reference?.startsWith(FILE_PREFIX) ? reference.slice(FILE_PREFIX.length) : undefined;
}

/** The part of a pattern before its first wildcard, in whole path segments. Every match lies at or below it. */
export function baseOf(pattern: string): string {
  const wildcard = pattern.search(/[*?[{(!]/);
  return wildcard < 0 ? pattern : pattern.slice(0, Math.max(pattern.lastIndexOf('/', wildcard), 0));
}

export function matcherOf(pattern: string): (path: string) => boolean {
  const fitsGlob = baseOf(pattern) === pattern ? undefined : picomatch(pattern, { dot: true });
  return (path) => path.startsWith(`${pattern}/`) || (fitsGlob?.(path) ?? false);
}

/** The folders that hold a path, from the root (the empty text) inward. */
export function foldersAbove(path: string): string[] {
  const folders = [''];
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1))
    folders.push(path.slice(0, end));
  return folders;
}

/** Whether a path is a given file, or lies in a given folder. */
export function liesIn(path: string, place: string): boolean {
  return `${path}/`.startsWith(place.endsWith('/') ? place : `${place}/`);
}

/** Whether a path is one of some files, lies in one of some folders, or fits one of some globs. */
export function matcherOfAny(patterns: readonly string[]): (path: string) => boolean {
  const matchers = patterns.map(matcherOf);
  return (path) => patterns.includes(path) || matchers.some((matches) => matches(path));
}

export function scopeOf({
  paths,
  except,
}: {
  paths: readonly string[];
  except: readonly string[];
}): (path: string) => boolean {
  const [included, excepted] = [matcherOfAny(paths), matcherOfAny(except)];
  return (path) => included(path) && !excepted(path);
}
