import type { FileReport } from './file-report.js';
import type { Item } from './item.js';
import type { Link } from './link.js';
import type { Placement } from './placement.js';
import type { Run } from './run.js';

/** Something that changed is in both lists: its old form is removed, and its new form added. */
export interface Changes<T> {
  readonly removed: readonly T[];
  readonly added: readonly T[];
}

/** The things that a graph holds. */
export interface Records {
  items: Item;
  links: Link;
  runs: Run;
  placements: Placement;
  fileReports: FileReport;
}

/** What takes one graph to another. */
export type Delta = { readonly [Name in keyof Records]: Changes<Records[Name]> };

export const NO_CHANGES: Changes<never> = { removed: [], added: [] };

export function isEmpty(delta: Delta): boolean {
  return Object.values(delta).every(({ removed, added }) => removed.length + added.length === 0);
}
