import { packageFile } from '../model/package-file.js';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The texts in one folder of the package's `templates`, by path. */
export function templatesIn(name: 'project' | 'framework'): Map<string, string> {
  const folder = fileURLToPath(packageFile(`templates/${name}`));
  return new Map(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => statSync(join(folder, path)).isFile())
      .sort()
      .map((path) => [path.replaceAll(sep, '/'), readFileSync(join(folder, path), 'utf8')]),
  );
}
