/** Each role may do all that those before it may. */
export const ROLES = ['READER', 'WRITER', 'ADMIN'] as const;
export type Role = (typeof ROLES)[number];

export interface Grant {
  /** Null for every project, present and future. An id, so that a new project of the same slug inherits nothing. */
  readonly projectId: number | null;
  readonly role: Role;
}

export const FULL_ACCESS: readonly Grant[] = [{ projectId: null, role: 'ADMIN' }];

/** With a null `projectId`, whether the grants give the role in every project. */
export function allows(grants: readonly Grant[], projectId: number | null, role: Role): boolean {
  return grants.some(
    (grant) =>
      (grant.projectId === null || grant.projectId === projectId) &&
      ROLES.indexOf(grant.role) >= ROLES.indexOf(role),
  );
}
