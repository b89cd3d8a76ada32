import { liesIn } from '../../model/file-patterns.js';
import { groupBy } from '../../model/lists.js';
import { DEFAULT_CONFIG, repositoryPath } from '../config.js';
import { filesIn, isIndexPage, isTemplate, stemOf, type Found, type Listing } from '../format.js';
import { RECORD } from './names.js';

/** The records that are numbered together. */
export interface DecisionLog {
  /** What goes before their names: nothing, or a folder with its closing slash. */
  readonly root: string;
  readonly records: readonly Found[];
}

const USUAL_FOLDER = /(?:^|\/)(?:adrs?|(?:architectur(?:e|al)[-_])?decision(?:s|[-_]records|[-_]log))\//i;
/** Folders whose records are samples, another project's, or another reader's. */
const NOT_OWN =
  /(^|\/)(\.[^/]+|([^/]*[-_])?tests?|__tests__|e2e|examples?|samples?|templates?|vendor|third[-_]?party|kb|commonplace)\//i;
const NUMBERED = /^\d|(^|[-_ ])adr[-_ ]?([a-z]+[-_]){0,2}\d/i;

function isRecord({ inner }: Found): boolean {
  const isForm =
    isTemplate(inner) ||
    /^templates?\//i.test(inner) ||
    /(^|[-_])0{3,}[-_](adr[-_])?template$/i.test(stemOf(inner));
  return !isIndexPage(inner) && !/^toc$/i.test(stemOf(inner)) && !isForm;
}

/** The configured folders and, unless trk.yaml names those, every other folder of a usual name. */
export function logsIn(listing: Listing): DecisionLog[] {
  const { paths } = listing.config;
  const named = listing.setting('.adr-dir')?.trim();
  const main = filesIn(listing, [...paths.decisions, ...(named ? [repositoryPath(named)] : [])], RECORD);
  const logs = [{ root: '', records: main.filter(isRecord) }];
  if (paths.decisions.join() !== DEFAULT_CONFIG.paths.decisions.join()) return logs;

  const known = new Set(main.map(({ path }) => path));
  const otherPlaces = [
    ...paths.specs,
    ...paths.tickets,
    ...paths.roadmap,
    ...paths.strategy,
    ...paths.use_cases,
  ];
  const folderOf = (path: string): string | undefined => {
    const found = RECORD.test(path) && !known.has(path) ? USUAL_FOLDER.exec(path) : null;
    return found ? path.slice(0, found.index + found[0].length) : undefined;
  };
  const taken = new Set(logs[0]?.records.length ? [''] : []);
  for (const [folder, members] of groupBy(listing.paths, folderOf)) {
    if (!folder || NOT_OWN.test(folder) || otherPlaces.some((place) => liesIn(folder, place))) continue;
    // Nobody said that this folder holds records, so a file's name has to.
    const records = members
      .map((path) => ({ path, inner: path.slice(folder.length) }))
      .filter((found) => isRecord(found) && NUMBERED.test(stemOf(found.inner)));
    if (records.length === 0) continue;
    const around = folder.replace(/(?<=^|\/)((docs?|documentation|architecture)\/)*[^/]+\/$/i, '');
    const root = taken.has(around) ? folder : around;
    taken.add(root);
    logs.push({ root, records });
  }
  return logs;
}
