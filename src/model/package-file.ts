/** A file that trk ships, by its path in the package. This module lies two folders deep, in the bundle too. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}
