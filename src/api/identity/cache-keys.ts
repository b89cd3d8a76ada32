// A cache key is `Type:view:name…`. The view is a project's number, then `@revision` unless it is the present, then
// `~digest` for what is worked out and not stored.
export interface View {
  readonly projectId: number;
  /** Absent for the present, whose keys stay the same from one revision to the next. */
  readonly revision?: number;
  /** Tells apart what differs within one revision, such as two what-ifs. */
  readonly variant?: string;
}

export interface Address {
  readonly type: string;
  readonly view: View;
  /** What names it within its project. */
  readonly names: readonly string[];
}

export function cacheKeyOf({ type, view: { projectId, revision, variant }, names }: Address): string {
  const view = `${projectId}${revision === undefined ? '' : `@${revision}`}${variant ? `~${variant}` : ''}`;
  return [type, view, ...names.map(encodeURIComponent)].join(':');
}

/** Nine digits always fit an integer of Postgres. */
const VIEW = /^(\d{1,9})(?:@(\d{1,9}))?(?:~(.+))?$/;

/** Undefined for a text that is no cache key. */
export function addressIn(cacheKey: string): Address | undefined {
  const [type = '', view = '', ...names] = cacheKey.split(':');
  const [, projectId, revision, variant] = VIEW.exec(view) ?? [];
  if (projectId === undefined) return undefined;
  try {
    return {
      type,
      view: { projectId: Number(projectId), revision: revision ? Number(revision) : undefined, variant },
      names: names.map(decodeURIComponent),
    };
  } catch {
    return undefined;
  }
}
