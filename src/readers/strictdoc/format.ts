import ignore from 'ignore';
import { posix } from 'node:path';
import { entryOf } from '../../model/lists.js';
import { sourceFilesAt } from '../code/named-files.js';
import { sourceKinds } from '../code/source-kinds.js';
import { repositoryPath } from '../config.js';
import { isDeepAmongTests } from '../foreign.js';
import { MARKDOWN, type Format, type Listing } from '../format.js';
import { projectRoots, rootAround, rooted, rootOf } from '../roots.js';
import { readDocument, type Project } from './document.js';
import { readMarkers } from './markers.js';

const SETTINGS = /(^|\/)(strictdoc\.toml|strictdoc_config\.py)$/;
const SDOC = /\.sdoc$/i;

interface Projects {
  /** Each document, with the folder of its project's settings. */
  readonly documents: readonly { readonly path: string; readonly folder: string }[];
  readonly rootAt: (path: string) => string;
  /** Whether the markers of a source file are about these documents. */
  readonly isTraced: (path: string) => boolean;
}

export const strictDoc: Format = {
  name: 'StrictDoc',
  lookedFor: () => ['*.sdoc'],
  jobs(listing) {
    const { documents, rootAt } = projectsIn(listing);
    if (documents.length === 0) return [];
    const present = new Set([...listing.paths, ...(listing.foreign ?? [])]);
    const [own, kindAt] = [new Set(listing.paths), sourceKinds(listing.config)];
    return documents.flatMap(({ path, folder }) => {
      const [root, sources] = [rootAt(path), sourceFilesAt(listing, folder)];
      const fileAt: Project['fileAt'] = (written) => {
        const exact = repositoryPath(folder + written);
        if (present.has(exact)) return { path: exact, kind: own.has(exact) ? kindAt(exact) : undefined };
        // The project may count its paths from a source folder.
        return (
          sources.namedIn(written).find(({ exists }) => exists) ?? {
            path: exact,
            kind: kindAt(exact) ?? 'code',
          }
        );
      };
      return rooted(root, [
        { path, context: folder + sources.digest, read: (file) => readDocument(file, { root, fileAt }) },
      ]);
    });
  },
  markers(listing) {
    const { documents, rootAt, isTraced } = projectsIn(listing);
    if (documents.length === 0) return undefined;
    return {
      contextOf: (path) => (isTraced(path) ? `StrictDoc ${rootAt(path)}` : ''),
      read(file, key, type) {
        if (isTraced(file.path)) readMarkers(file, key, type, rootAt(file.path));
      },
    };
  },
};

const found = new WeakMap<Listing, Projects>();

function projectsIn(listing: Listing): Projects {
  return entryOf(found, listing, () => {
    const all = listing.paths.filter((path) => SDOC.test(path) || SETTINGS.test(path));
    const paths = all.filter((path) => !isDeepAmongTests(path, listing));
    const samples = new Set(all.filter((path) => isDeepAmongTests(path, listing)).map(rootOf));
    const filtersFor = (what: string): Map<string, (inner: string) => boolean> =>
      new Map(
        paths
          .filter((path) => SETTINGS.test(path))
          .map((path) => [rootOf(path), filterFrom(listing.setting(path) ?? '', what)]),
      );
    const [filters, sourceFilters] = [filtersFor('doc'), filtersFor('source')];
    const isTraced = (path: string): boolean => {
      if (sourceFilters.get('')?.(path) === false) return false;
      // The code of a sample project cites that project's documents. The test that runs it may lie there too.
      return rootAround(samples, path) === undefined || /(^|\/)test[_.][^/]*$/.test(path);
    };
    const candidates =
      filters.size > 0 ? [...paths, ...listing.paths.filter((path) => MARKDOWN.test(path))] : paths;
    const documents = candidates.flatMap((path) => {
      const folder = rootAround(filters, path);
      const isWanted =
        folder === undefined ? SDOC.test(path) : filters.get(folder)?.(path.slice(folder.length));
      const isDocument = (): boolean =>
        SDOC.test(path) ||
        (MARKDOWN.test(path) &&
          !isDeepAmongTests(path, listing) &&
          /^\*\*[UM]ID\*\*:/m.test(listing.setting(path) ?? ''));
      return isWanted && isDocument() ? { path, folder: folder ?? '' } : [];
    });
    return { documents, isTraced, rootAt: projectRoots([...new Set(documents.map(({ folder }) => folder))]) };
  });
}

/** The lists of paths are written alike in TOML and in Python, which is never run. */
function filterFrom(settings: string, what: string): (inner: string) => boolean {
  const text = settings.replace(/^[ \t]*#.*$/gm, '');
  // The paths of sources may count from another folder.
  if (what === 'source' && /source_root_path\s*=\s*["'](?!\.\/?["'])/.test(text)) return () => true;
  const [included, excluded] = ['include', 'exclude'].map((name) => {
    const list = new RegExp(String.raw`\b${name}_${what}_paths\s*=\s*\[([^\]]*)\]`).exec(text)?.[1] ?? '';
    // To StrictDoc, `docs/**.sdoc` reaches into every folder below.
    const patterns = [...list.matchAll(/["']([^"'\n]+)["']/g)].map(([, each = '']) =>
      posix.normalize(each).replace(/\*\*(?=[^/])/g, '**/*'),
    );
    return patterns.length > 0 ? ignore({ allowRelativePaths: true }).add(patterns) : undefined;
  });
  return (inner) => (included?.ignores(inner) ?? true) && !excluded?.ignores(inner);
}
