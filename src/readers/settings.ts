import type { Listing } from './format.js';
import { Properties } from './text/properties.js';
import { Unreadable } from './text/unreadable.js';
import { parseYaml } from './text/yaml.js';

/**
 * Takes what planning needs from another tool's YAML. A fault gives nothing here: the jobs that depend on the
 * file read it again, and report it.
 */
export function fromSettings<T>(
  listing: Listing,
  path: string,
  take: (settings: Properties) => T,
): T | undefined {
  try {
    return take(new Properties(parseYaml(listing.setting(path) ?? ''), () => undefined));
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
