import { CONFIG_FILES, DEFAULT_CONFIG, parseConfig, type Config } from '../readers/config.js';
import { bytesOf } from './repository-files.js';

/** The settings of a repository that cannot be opened as a workspace, having no planning files yet. */
export function configAt(root: string): Config {
  for (const name of CONFIG_FILES) {
    const bytes = bytesOf(root, name);
    if (bytes) return parseConfig(name, bytes);
  }
  return DEFAULT_CONFIG;
}
