import { lstatSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { CONFIG_FILES, type Place } from '../readers/config.js';
import { MARKDOWN } from '../readers/format.js';
import { configAt } from './first-config.js';
import { templatesIn } from './templates.js';
import { writeFiles } from './write-files.js';

const PLACES: readonly Place[] = [
  'constitution',
  'strategy',
  'roadmap',
  'specs',
  'decisions',
  'tickets',
  'use_cases',
];

/**
 * Starts trk's own layout, and gives the paths that it wrote. Each folder gets a form to copy, which no reader
 * takes for an item. A place that is in use is left as it is.
 */
export function startProject(root: string): string[] {
  const templates = templatesIn('project');
  const config = configAt(root);
  const wanted = [
    { name: 'trk.yaml', places: CONFIG_FILES },
    ...PLACES.map((place) => ({
      name: `${place}.md`,
      places: [...config.paths[place], ...(place === 'decisions' ? ['.adr-dir'] : [])],
    })),
  ];
  const writes = wanted.flatMap(({ name, places }) => {
    const [first] = places;
    if (first === undefined || places.some((place) => isInUse(join(root, place)))) return [];
    const path = name === 'trk.yaml' || MARKDOWN.test(first) ? first : posix.join(first, 'template.md');
    return { path, content: templates.get(name) as string, isNew: true };
  });
  // trk.yaml may give several kinds one folder.
  const distinct = writes.filter(({ path }, at) => writes.findIndex((each) => each.path === path) === at);
  writeFiles(root, distinct);
  return distinct.map(({ path }) => path);
}

function isInUse(path: string): boolean {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) return false;
    return !statSync(path).isDirectory() || readdirSync(path).length > 0;
  } catch {
    // A file or a broken link is in the way.
    return true;
  }
}
