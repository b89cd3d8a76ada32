import { kindOf } from '../../model/keys.js';
import { entryOf } from '../../model/lists.js';
import { reportMark } from '../document.js';
import type { Format, Job, Listing, MarkerReader } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { conflictIn } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';
import { commentMarks, mayHoldMarks } from './comments.js';
import { PROVES, sourceKinds, type SourceKind } from './source-kinds.js';

/** Source files: each is one item, and the markers in its comments are its links. */
export function sourceFiles(formats: () => readonly Format[]): Format {
  return {
    name: 'source files',
    lookedFor: () => [],
    jobs(listing) {
      const [kindAt, markers] = [sourceKinds(listing.config), markersOf(formats(), listing)];
      return listing.paths.flatMap((path): Job | [] => {
        const kind = kindAt(path);
        return kind
          ? { path, context: contextOf(markers, path), read: (file) => readSource(file, kind, markers) }
          : [];
      });
    },
  };
}

/** Settings, models and pages, which are code when someone has put a marker in them. */
const MARKABLE =
  /\.(ya?ml|toml|json[c5]?|xml|ini|cfg|conf|properties|gradle|cmake|mk|nix|tf|tfvars|hcl|bicep|proto|graphql|gql|prisma|html?|s?css|less|bat|cmd|puml|plantuml|pu|xhtml|fxml|ejs|inc|pls|[ch]\+\+|c#)$|(^|\/)(Dockerfile|Makefile|Justfile|CMakeLists\.txt)$/i;
const DATA =
  /\.(md|markdown|png|jpe?g|gif|webp|ico|svg|pdf|mp[34]|wav|webm|mov|ttf|otf|woff2?|zip|gz|tgz|tar|jar|bin|wasm|so|dll|exe|db|sqlite3?|parquet|npy|pt|onnx|ipynb|csv|tsv|xlsx?|docx?|pptx?|lock|log|map|snap|jsonl|ndjson)$|(^|\/)(package-lock\.json|pnpm-lock\.yaml|trk\.(ya?ml|accepted|links))$/i;

/** The files that no other format takes. A marker in one makes it an item, or is reported. */
export function markedFiles(formats: () => readonly Format[]): Format {
  return {
    name: 'marked files',
    lookedFor: () => [],
    jobs(listing) {
      const [kindAt, markers] = [sourceKinds(listing.config), markersOf(formats(), listing)];
      return listing.paths
        .filter((path) => !DATA.test(path) && !kindAt(path))
        .map((path) => ({
          path,
          context: contextOf(markers, path),
          read: (file) => readIfMarked(file, markers),
        }));
    },
  };
}

const markerReaders = new WeakMap<Listing, MarkerReader[]>();

function markersOf(formats: readonly Format[], listing: Listing): MarkerReader[] {
  return entryOf(markerReaders, listing, () => formats.flatMap((format) => format.markers?.(listing) ?? []));
}

function contextOf(markers: readonly MarkerReader[], path: string): string {
  return markers.map((each) => each.contextOf?.(path) ?? '').join('');
}

function readIfMarked(file: SourceFile, markers: readonly MarkerReader[]): void {
  const trial = file.consult(file.path);
  try {
    readSource(trial, 'code', markers);
  } catch (error) {
    // A file that is too large, or is not text, is no concern of a plan.
    if (error instanceof Unreadable) return;
    throw error;
  }
  const marker = trial.reading().links.find(({ inferred }) => !inferred);
  if (!marker) return;
  if (MARKABLE.test(file.path) && !file.config.code) return readSource(file, 'code', markers);
  const message = `${file.path} has a marker for ${marker.to}, but is not a source file, so it makes no link.`;
  file.report(
    'UNREAD_PATH',
    marker.line || 1,
    message,
    'If it is code or a test, list it under `code` or `tests` in trk.yaml.',
  );
}

function readSource(file: SourceFile, kind: SourceKind, markers: readonly MarkerReader[]): void {
  const key = `${kind}:${file.path}`;
  const reportLeftOff = (line: number): void =>
    file.report(
      'UNCLOSED_BLOCK',
      line,
      'This trk:off has no trk:on, so no reference after it was read.',
      'Add one.',
      key,
    );
  const marks = mayHoldMarks(file.bytes()) ? commentMarks(file.text(), reportLeftOff) : [];
  const { type, kinds } = PROVES[kind];
  for (const mark of marks) {
    if (mark.type === 'reference' && mark.reference !== key) {
      file.link(key, kinds.includes(kindOf(mark.reference)) ? type : 'mentions', mark.reference, mark.line);
    } else if (mark.type === 'provides') {
      file.link(key, kind === 'code' ? 'provides' : 'mentions', mark.capability, mark.line);
    } else if (mark.type === 'malformed') {
      reportMark(file, mark, key);
    }
  }
  const covers = markers.map((each) => each.read(file, key, type) ?? undefined).find(Boolean);
  const conflict = marks.length > 0 || covers ? conflictIn(file.peek().split('\n')) : undefined;
  if (conflict !== undefined) {
    const message = `${file.path} has an unresolved merge conflict, and the links of both sides were read.`;
    file.report('MERGE_CONFLICT', conflict + 1, message, 'Resolve it.', key);
  }
  const claims = marks.flatMap((mark) => (mark.type === 'claim' ? { ...mark.claim } : []));
  file.item({
    key,
    title: file.path,
    line: 1,
    semantics: { covers },
    fields: { covers, claims: claims.length > 0 ? claims : undefined },
  });
}
