import type { Listing } from './format.js';
import { Properties } from './text/properties.js';
import { Unreadable } from './text/unreadable.js';
import { parseYaml } from './text/yaml.js';

/** Takes what planning needs from the text of a file. A fault gives nothing here: the file's own job reports it. */
export function fromText<T>(listing: Listing, path: string, take: (text: string) => T): T | undefined {
  try {
    return take(listing.setting(path) ?? '');
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** The same, for another tool's YAML. */
export function fromSettings<T>(
  listing: Listing,
  path: string,
  take: (settings: Properties) => T,
): T | undefined {
  return fromText(listing, path, (text) => take(new Properties(parseYaml(text), () => undefined)));
}
