// BMAD says one thing in several files: a PRD and its shards, lists of epics, the sprint's status and the stories.
// This decides which file states each item.
import { stemOf, type Listing } from '../format.js';
import { fromSettings, fromText } from '../settings.js';
import { parseMarkdown } from '../text/markdown.js';
import type { Properties } from '../text/properties.js';
import { likeness } from './ids.js';
import { outlineOf, type Outline } from './outline.js';

export interface Files {
  readonly prds: readonly string[];
  readonly epics: readonly string[];
  readonly stories: readonly string[];
  readonly sprint: string | undefined;
}

export interface Story {
  readonly id: string;
  /** The file that states it: its own, or else the sprint's status, or else a list of epics. */
  readonly path: string;
  readonly hasFile?: boolean;
  /** What its file or its entry in the sprint is named, after the number. */
  readonly slug: string;
  /** The status that the sprint gives it. */
  readonly status?: string;
}

/** A PRD or a list of epics. */
export interface PlanDocument {
  readonly path: string;
  readonly spec: string;
  /** Whether it is the file that states that spec. */
  readonly isHead: boolean;
  /** The ids of the requirements that it states. */
  readonly own: readonly string[];
  /** The key of each requirement that it can cite, by id. */
  readonly keys: Readonly<Record<string, string>>;
  /** For each number in its headings, the story that is meant. Lists of epics are not always renumbered. */
  readonly stories: Readonly<Record<string, string>>;
}

export interface Plan {
  readonly documents: readonly PlanDocument[];
  readonly stories: readonly Story[];
  /** The file that states each epic, and the status that the sprint gives it. */
  readonly epics: Readonly<Record<string, { readonly path: string; readonly status?: string }>>;
  readonly prd: Readonly<Record<string, string>>;
}

export interface SprintEntry {
  readonly name: string;
  readonly line: number;
  readonly status: string | undefined;
}

const STORY_NAME = /^(?:story[-_ .]?)?0*(\d{1,3}[a-z]?)[.-](\d{1,3}(?:\.\d{1,2})?[a-z]?)(?:[-_. ]+(.*))?$/i;
const SAME_STORY = 0.3;
const SAME_TEXT = 0.6;

export function storyNamed(name: string): Pick<Story, 'id' | 'slug'> | undefined {
  const [, epic, number, slug = ''] = STORY_NAME.exec(name.toLowerCase()) ?? [];
  return epic === undefined
    ? undefined
    : { id: `${epic}.${number?.replace(/^0+(?=\d)/, '')}`, slug: slug.replace(/\.?\bstory$/i, '') };
}

export function epicNamed(name: string): string | undefined {
  return /^epic-(\d+[a-z]?)$/.exec(name.toLowerCase())?.[1];
}

export function sprintEntries(sprint: Properties): SprintEntry[] {
  return sprint
    .entries('development_status')
    .map(({ name, line, value }) => ({ name, line, status: value.type === 'text' ? value.text : undefined }));
}

export function planOf(listing: Listing, files: Files): Plan {
  const entries = (files.sprint && fromSettings(listing, files.sprint, sprintEntries)) || [];
  const stories = storiesOf(files, entries);
  const epics: Record<string, Plan['epics'][string]> = {};
  const prd = new Map<string, string>();
  const keysOf = (spec: string, ids: Iterable<string>): Record<string, string> =>
    Object.fromEntries([...ids].map((id) => [id, `requirement:${spec}#${id}`]));
  const specs = new Set<string>();

  const documents = [...files.prds, ...files.epics].map((path) => {
    const outline = fromText(listing, path, (text) => outlineOf(parseMarkdown(text)));
    // Shards of the PRD, and the usual list of epics, share its numbering. Other files may start from FR1 again.
    const sharesIds = /(^|\/)(prd|epics)(\.md$|\/)/i.test(path);
    const spec = /(^|\/)prd(\.md$|\/)/i.test(path) ? 'prd' : stemOf(path).toLowerCase();
    const own = (outline?.requirements ?? []).filter(({ id, title }) => {
      const known = prd.get(id);
      return known === undefined || (!sharesIds && likeness(known, title) < SAME_TEXT);
    });
    if (spec === 'prd') for (const { id, title } of own) prd.set(id, title);
    const isHead = own.length > 0 && !specs.has(spec);
    if (isHead) specs.add(spec);
    const meant = outline ? matchStories(path, outline, stories) : {};
    for (const { id } of outline?.epics ?? []) {
      const isRenumbered = outline?.stories.some(
        (story) => story.id.startsWith(`${id}.`) && meant[story.id] !== story.id,
      );
      if (!isRenumbered) epics[id] ??= { path };
    }
    return { path, spec, isHead, own: own.map(({ id }) => id), stories: meant };
  });
  for (const { name, status } of entries) {
    const id = epicNamed(name);
    if (id !== undefined) epics[id] = { path: epics[id]?.path ?? (files.sprint as string), status };
  }
  const shared = keysOf('prd', prd.keys());
  return {
    documents: documents.map((each) => ({ ...each, keys: { ...shared, ...keysOf(each.spec, each.own) } })),
    stories: [...stories.values()],
    epics,
    prd: shared,
  };
}

/** The stories that are to meet a document's requirements: all for the PRD, and else those that it lists. */
export function storiesFor({ stories }: Plan, document: PlanDocument): readonly Story[] {
  const listed = new Set(Object.values(document.stories));
  return document.spec === 'prd' ? stories : stories.filter(({ id }) => listed.has(id));
}

/** Of several files with one number, the first has it, and the others are known by their whole names. */
function storiesOf(files: Files, entries: readonly SprintEntry[]): Map<string, Story> {
  const statuses = new Map(entries.map(({ name, status }) => [name.toLowerCase(), status]));
  const statusOf = (path: string): string | undefined => statuses.get(stemOf(path).toLowerCase());
  const stories = new Map<string, Story>();
  for (const path of files.stories.toSorted((a, b) => Number(!statusOf(a)) - Number(!statusOf(b)))) {
    // A quick spec is a story that belongs to no epic.
    const { id, slug } = storyNamed(stemOf(path)) ?? { id: stemOf(path), slug: '' };
    // The sprint names every story, so another file with the number of one is only a note on it.
    if (stories.get(id)?.status && !statusOf(path)) continue;
    const free = [id, `${id}-${slug}`].find((each) => !stories.has(each)) ?? `${id}-${path}`;
    stories.set(free, { id: free, path, hasFile: true, slug, status: statusOf(path) });
  }
  for (const { name, status } of entries) {
    const named = storyNamed(name);
    if (!named) continue;
    const known: Story = stories.get(named.id) ?? { ...named, path: files.sprint as string };
    stories.set(named.id, { ...known, status: known.status ?? status });
  }
  return stories;
}

/** Adds to `stories` those that only this document has. */
function matchStories(path: string, outline: Outline, stories: Map<string, Story>): Record<string, string> {
  const meant: Record<string, string> = {};
  for (const { id, title } of outline.stories) {
    const numbered = stories.get(id);
    const alike = (): Story | undefined =>
      [...stories.values()].find(({ slug }) => slug.split('-').length > 2 && likeness(slug, title) >= 0.8);
    const story = numbered && likeness(numbered.slug, title) >= SAME_STORY ? numbered : numbered && alike();
    if (!numbered) stories.set(id, { id, path, slug: title });
    if (story ?? !numbered) meant[id] ??= story?.id ?? id;
  }
  return meant;
}
