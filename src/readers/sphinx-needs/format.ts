import { entryOf, groupBy, unique } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { isDeepAmongTests } from '../foreign.js';
import { MARKDOWN, type Format, type Job, type Listing } from '../format.js';
import { projectRoots, rootAround, rooted, rootOf } from '../roots.js';
import { fromText } from '../settings.js';
import { refuseConflict } from '../text/decode.js';
import { directivesInMyst, directivesInRst, type Directive } from './directives.js';
import { AT_BUILD_TIME, reportUnknowable, stateNeeds } from './document.js';
import { readMarkers } from './markers.js';
import { needsAmong, needsInJson, type Need } from './needs.js';
import { settingsAt, type Settings } from './settings.js';

const RST = /\.rst$/i;
const JSON_FILE = /(^|[/_.-])needs([_.-][^/]*)?\.json$/i;
const CONF = /(^|\/)(conf\.py|ubproject\.toml)$/;
const USES_NEEDS = /sphinx(_|contrib\.)needs|^needs_\w+ ?=|^\[+needs\b|["']score_\w+["']/m;

interface Source {
  readonly path: string;
  /** The needs that it is the first to define. */
  readonly needs: readonly Need[];
  readonly addsNeeds: boolean;
}

interface Project {
  readonly folder: string;
  readonly settings: Settings;
  readonly sources: readonly Source[];
}

/** Needs as they are written, and from `needs.json` those that no document has. No Python is run. */
export const sphinxNeeds: Format = {
  name: 'Sphinx-Needs',
  lookedFor: () => ['*.rst with needs, or needs.json'],
  jobs(listing) {
    const projects = projectsIn(listing);
    const rootAt = projectRoots(projects.map(({ folder }) => folder));
    return projects.flatMap((project) =>
      rooted(rootAt(project.folder), jobsOf(project, rootAt(project.folder))),
    );
  },
  markers(listing) {
    const projects = projectsIn(listing);
    const rootAt = projectRoots(projects.map(({ folder }) => folder));
    const settings = new Map(projects.map(({ folder, settings }) => [rootAt(folder), settings]));
    if (settings.size === 0) return undefined;
    const digest = digestOf(JSON.stringify([...settings]));
    return {
      contextOf: () => digest,
      read(file, key, type) {
        const own = settings.get(rootAt(file.path));
        if (own) readMarkers(file, key, type, rootAt(file.path), own);
      },
    };
  },
};

function directivesIn(path: string, text: string): Directive[] {
  return (RST.test(path) ? directivesInRst : directivesInMyst)(text.split('\n'));
}

const found = new WeakMap<Listing, Project[]>();

function projectsIn(listing: Listing): Project[] {
  return entryOf(found, listing, () => {
    const paths = listing.paths.filter(
      (path) =>
        (RST.test(path) || MARKDOWN.test(path) || JSON_FILE.test(path) || CONF.test(path)) &&
        !isDeepAmongTests(path, listing),
    );
    const usesNeeds = new Map<string, boolean>();
    for (const path of paths.filter((each) => CONF.test(each)))
      usesNeeds.set(
        rootOf(path),
        usesNeeds.get(rootOf(path)) === true || USES_NEEDS.test(listing.setting(path) ?? ''),
      );
    const [only, another] = [...usesNeeds].filter(([, uses]) => uses).map(([folder]) => folder);
    // Some builds make their conf.py, so a document that lies below none is looked at as well.
    const folderOf = (path: string): string | undefined => {
      const folder = rootAround(usesNeeds, path);
      if (CONF.test(path)) return undefined;
      if (folder !== undefined) return usesNeeds.get(folder) || JSON_FILE.test(path) ? folder : undefined;
      return MARKDOWN.test(path) ? undefined : another === undefined ? (only ?? '') : '';
    };
    return [...groupBy(paths, folderOf)].flatMap(([folder, members]) => {
      if (folder === undefined) return [];
      const declared = settingsAt(listing, folder);
      const settings = usesNeeds.get(folder) ? declared : { ...declared, types: {} };
      const sources = sourcesAmong(listing, members, settings);
      return sources.length > 0 ? { folder, settings, sources } : [];
    });
  });
}

function sourcesAmong(listing: Listing, paths: readonly string[], settings: Settings): Source[] {
  const documents = paths.flatMap((path) => {
    const text = JSON_FILE.test(path) ? '' : listing.setting(path);
    const directives = directivesIn(path, text ?? '');
    // A damaged document is taken all the same, so that it is reported and keeps the needs that it had.
    const isDamaged = text === undefined && RST.test(path) && Object.keys(settings.types).length > 0;
    const needs = needsAmong(directives, settings);
    const addsNeeds = directives.some(({ name }) => AT_BUILD_TIME.test(name));
    return needs.length > 0 || addsNeeds || isDamaged ? { path, needs, addsNeeds } : [];
  });
  const defined = new Set(documents.flatMap(({ needs }) => needs.map(({ id }) => id)));
  const exports = paths
    .filter(
      (path) => JSON_FILE.test(path) && /"(current_version|versions)"/.test(listing.setting(path) ?? ''),
    )
    .map((path) => {
      const needs = (fromText(listing, path, (text) => needsInJson(text, settings)) ?? []).filter(
        ({ id }) => !defined.has(id),
      );
      for (const { id } of needs) defined.add(id);
      return { path, needs, addsNeeds: false };
    });
  return [...documents, ...exports];
}

function jobsOf({ settings, sources }: Project, root: string): Job[] {
  const familyOf = (id: string): string => id.replace(/[\d_-].*/, '');
  const families = new Set(sources.flatMap(({ needs }) => needs.map(({ id }) => familyOf(id))));
  const isOpen = settings.hasExternal || sources.some(({ addsNeeds }) => addsNeeds);
  return sources.map(({ path, needs }) => {
    // A missing id that starts as the project's own do is a broken link. Any other belongs to another project.
    const targets = unique(needs.flatMap(({ links }) => links.map(({ target }) => target)));
    const external = new Set(targets.filter((id) => isOpen && !families.has(familyOf(id))));
    const own = JSON_FILE.test(path) ? new Set(needs.map(({ id }) => id)) : undefined;
    const name = path.slice(path.startsWith(root) ? root.length : 0).replace(/\.\w+$/, '');
    return {
      path,
      context: digestOf(JSON.stringify([settings, [...external], [...(own ?? [])]])),
      read(file) {
        const text = file.text();
        if (own)
          return stateNeeds(
            file,
            name,
            needsInJson(text, settings).filter(({ id }) => own.has(id)),
            external,
          );
        refuseConflict(text.split('\n'));
        const directives = directivesIn(path, text);
        const written = needsAmong(directives, settings);
        stateNeeds(file, name, written, external);
        reportUnknowable(file, directives, written);
      },
    };
  });
}
