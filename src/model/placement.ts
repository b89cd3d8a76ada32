import { sameJson, type JsonObject } from './json.js';

export type Rectangle = Readonly<{ x: number; y: number; width: number; height: number }>;

export type Visibility = 'NORMAL' | 'MINIMIZED' | 'HIDDEN';

/** How an item is shown in one place. */
export type Display = Readonly<{
  title?: string;
  color?: string;
  visibility?: Visibility;
  tags?: readonly string[];
  overrides?: JsonObject;
}>;

/** One appearance of an item in a collection. Its `x` and `y` are those of its top left corner. */
export interface Placement extends Rectangle {
  readonly id: string;
  /** Both are keys. */
  readonly collection: string;
  readonly item: string;
  readonly zIndex: number;
  readonly display: Display;
  /** Milliseconds since the epoch. */
  readonly createdAt: number;
  readonly updatedAt: number;
}

export function samePlacement(a: Placement, b: Placement): boolean {
  return (
    a.x === b.x &&
    a.y === b.y &&
    a.width === b.width &&
    a.height === b.height &&
    a.zIndex === b.zIndex &&
    sameJson(a.display, b.display)
  );
}
