import { posix } from 'node:path';
import { foldersAbove } from '../../model/file-patterns.js';
import { entryOf, groupBy } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { sourceKinds } from '../code/source-kinds.js';
import { repositoryPath } from '../config.js';
import { MARKDOWN, stemOf, YAML, type Format, type Job, type Listing } from '../format.js';
import { rooted } from '../roots.js';
import { fromSettings } from '../settings.js';
import { SourceFile } from '../source-file.js';
import { Properties } from '../text/properties.js';
import { consulting, Unreadable } from '../text/unreadable.js';
import { keywordsOf, readItem, referringPartOf, type ReferringPart } from './item.js';
import { keywordMarkers } from './keywords.js';

const SETTINGS = /(^|\/)\.doorstop\.ya?ml$/i;
/** Doorstop does not look for documents in these. */
const ENVIRONMENT = /(^|\/)(\.tox|\.?venv)\//;
const PACKAGE =
  /(^|\/)(package\.json|pyproject\.toml|setup\.py|Cargo\.toml|go\.mod|pom\.xml|build\.gradle(\.kts)?)$/;
const UID = /^[\p{L}\d_.-]+(\d|[-_.][\p{L}\d_]+)$/u;

interface Settings {
  readonly prefix: string;
  readonly parent: string | undefined;
  readonly sep: string;
  readonly digits: number;
  readonly isMarkdown: boolean;
  readonly reviewed: readonly string[];
}

interface DoorstopDocument extends Partial<Settings> {
  readonly path: string;
  readonly items: readonly string[];
}

const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

export const doorstop: Format = {
  name: 'Doorstop',
  // A document's folder is not the top of its project, so this must not be a path that exists there.
  lookedFor: () => ['*/.doorstop.yml'],
  jobs: (listing) => treesIn(listing).flatMap((tree) => rooted(tree.root, jobsAt(listing, tree))),
  markers(listing) {
    const kindAt = sourceKinds(listing.config);
    const searches = treesIn(listing).flatMap(({ root, folder, referring }) =>
      [...referring.values()]
        .filter(({ isActive }) => isActive)
        .flatMap((part) =>
          keywordsOf(part, { root, kindAt, refIsFile: part.refIsFile }).map((sought) => ({
            ...sought,
            folder,
            item: part.key.replace(':', () => `:${root}`),
          })),
        ),
    );
    return searches.length === 0 ? undefined : keywordMarkers(searches, (path) => kindAt(path) !== undefined);
  },
};

/** The documents whose names are local to one root. */
interface Tree {
  readonly root: string;
  /** The package that it belongs to, with a closing slash unless that is the whole repository. */
  readonly folder: string;
  readonly documents: readonly DoorstopDocument[];
  /** The items that have a `ref` or a keyword, by path. */
  readonly referring: ReadonlyMap<string, ReferringPart & { readonly refIsFile: boolean }>;
}

const trees = new WeakMap<Listing, Tree[]>();

function treesIn(listing: Listing): Tree[] {
  return entryOf(trees, listing, () => {
    const all = documentsIn(listing);
    if (all.length === 0) return [];
    const packages = new Set(listing.paths.filter((path) => PACKAGE.test(path)).map(folderOf));
    const byName = groupBy(listing.paths, (path) => posix.basename(path));
    const isFile = (ref: string): boolean =>
      byName.get(posix.basename(ref))?.some((path) => `/${path}`.endsWith(`/${ref}`)) ?? false;
    return [...groupBy(all, rootFinder(packages, all))].map(([root, documents]) => {
      const around = foldersAbove(root).findLast((folder) => packages.has(folder)) ?? '';
      const referring = documents
        .flatMap(({ items }) => items)
        .flatMap((path) => {
          const part = referringPartAt(listing, path);
          return part ? [[path, { ...part, refIsFile: isFile(repositoryPath(part.ref)) }] as const] : [];
        });
      return { root, folder: around && `${around}/`, documents, referring: new Map(referring) };
    });
  });
}

/** A fault gives nothing here: the item's own job reports it. */
function referringPartAt(listing: Listing, path: string): ReferringPart | undefined {
  const text = listing.setting(path) ?? '';
  if (!/\bkeyword\b|\bref['"]? *:(?! *(''|""|null) *$)/im.test(text)) return undefined;
  try {
    return referringPartOf(
      new SourceFile(path, listing.config, { bytes: () => Buffer.from(text), sha256: () => '' }),
    );
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function settingsFrom(properties: Properties): Settings {
  const part = (name: string): Properties =>
    new Properties({ type: 'map', line: 1, entries: properties.entries(name) }, () => undefined);
  const settings = part('settings');
  const prefix = settings.text('prefix');
  if (prefix === undefined) throw new Unreadable('it has no prefix under settings');
  return {
    prefix,
    parent: settings.text('parent'),
    sep: settings.text('sep') ?? '',
    digits: Math.min(settings.number('digits') ?? 3, 20),
    isMarkdown: settings.text('itemformat')?.toLowerCase() === 'markdown',
    reviewed: part('attributes')
      .list('reviewed')
      .map(({ text }) => text),
  };
}

function documentsIn(listing: Listing): DoorstopDocument[] {
  const { paths } = listing;
  const settings = new Map(paths.filter((path) => SETTINGS.test(path)).map((path) => [folderOf(path), path]));
  if (settings.size === 0) return [];
  const present = new Set(paths);
  const members = groupBy(paths, (path) => foldersAbove(path).findLast((folder) => settings.has(folder)));
  const isSkipped = (folder: string, path: string): boolean =>
    ENVIRONMENT.test(path) ||
    present.has(posix.join(folder, '.doorstop.skip')) ||
    foldersAbove(path).some((above) => present.has(posix.join(above, '.doorstop.skip-all')));
  return [...settings]
    .filter(([folder, path]) => !isSkipped(folder, path))
    .map(([folder, path]) => {
      const known = fromSettings(listing, path, settingsFrom);
      const extensions = known ? [known.isMarkdown ? MARKDOWN : YAML] : [MARKDOWN, YAML];
      const isItem = (each: string): boolean =>
        extensions.some((extension) => extension.test(each)) &&
        UID.test(stemOf(each)) &&
        (/\d$/.test(stemOf(each)) ||
          stemOf(each)
            .toLowerCase()
            .startsWith(known?.prefix.toLowerCase() ?? ''));
      return { ...known, path, items: (members.get(folder) ?? []).filter(isItem) };
    });
}

/**
 * A tree of documents belongs to the package around its top document. Where one package has two trees that share
 * a prefix, the later tree goes by its own folder.
 */
function rootFinder(
  packages: ReadonlySet<string>,
  documents: readonly DoorstopDocument[],
): (document: DoorstopDocument) => string {
  const byPrefix = groupBy(documents, ({ prefix }) => prefix?.toLowerCase());
  const topOf = (document: DoorstopDocument): DoorstopDocument => {
    const seen = new Set<DoorstopDocument>();
    for (let top = document; ;) {
      seen.add(top);
      const near = new Set(foldersAbove(top.path));
      const nearness = ({ path }: DoorstopDocument): number =>
        foldersAbove(path).filter((folder) => near.has(folder)).length;
      const [parent] = (byPrefix.get(top.parent?.toLowerCase() ?? '') ?? []).toSorted(
        (a, b) => nearness(b) - nearness(a),
      );
      if (!parent || seen.has(parent)) return top;
      top = parent;
    }
  };
  const roots = new Map<DoorstopDocument, string>();
  const taken = new Set<string>();
  for (const [top, tree] of groupBy(documents, topOf)) {
    const around = foldersAbove(top.path).findLast((folder) => packages.has(folder)) ?? '';
    const root = tree.some(({ prefix }) => taken.has(`${around}\n${prefix}`)) ? folderOf(top.path) : around;
    for (const document of tree) {
      roots.set(document, root && `${root}/`);
      taken.add(`${root}\n${document.prefix}`);
    }
  }
  return (document) => roots.get(document) ?? '';
}

function jobsAt({ config }: Listing, { root, documents, referring }: Tree): Job[] {
  const forms = new Map(documents.map((each) => [each.prefix?.toLowerCase(), each]));
  const usual = (uid: string): string => {
    const [, prefix = '', number = ''] = /^(.{1,100}?)[-_.]?(\d{1,15})$/.exec(uid) ?? [];
    const form = forms.get(prefix.toLowerCase());
    return form ? `${form.prefix}${form.sep}${String(Number(number)).padStart(form.digits ?? 0, '0')}` : uid;
  };
  const unusual = new Map(
    documents
      .flatMap(({ items }) => items.map(stemOf))
      .filter((uid) => usual(uid) !== uid)
      .map((uid) => [usual(uid), uid]),
  );
  const context = digestOf(
    JSON.stringify([[...unusual], documents.map(({ prefix, sep, digits }) => [prefix, sep, digits])]),
  );
  const shared = {
    root,
    kindAt: sourceKinds(config),
    meantBy: (uid: string) => unusual.get(usual(uid)) ?? usual(uid),
  };
  const settingsIn = (file: SourceFile): Settings => settingsFrom(file.properties(file.yaml()));

  return documents.flatMap(({ path, items, prefix, reviewed = [] }): Job[] => [
    {
      path,
      read(file) {
        const settings = settingsIn(file);
        file.item({
          key: `spec:${settings.prefix}`,
          title: settings.prefix,
          line: 1,
          fields: { parent: settings.parent },
        });
      },
    },
    ...items.map((item): Job => ({
      path: item,
      consults: [path],
      context: context + String(referring.get(item)?.refIsFile),
      read: (file) =>
        readItem(file, {
          ...shared,
          refIsFile: referring.get(item)?.refIsFile ?? false,
          ...(prefix === undefined
            ? consulting(path, () => settingsIn(file.consult(path)))
            : { prefix, reviewed }),
        }),
    })),
  ]);
}
