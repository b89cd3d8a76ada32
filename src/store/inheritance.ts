// How the view of a branch shares the rows of its parent, the tracked project. Raw SQL, for whichever table is named.
//
// A view begins at one revision of its parent, which is the view's horizon. It inherits each row that held then, unless
// it has a row of its own for the same record. Before it changes a record it copies the inherited row, so that from
// then on its own rows tell that record's whole story.
import type pg from 'pg';
import type { ProjectName } from '../model/graph.js';
import { projectTables } from './project-tables.js';
import { FOREVER, TABLES, type Cell } from './tables.js';

/** A project's row has both of these, and so has the `project` of every graph that the store gives out. */
export interface Lineage extends ProjectName {
  readonly parentId?: number | null;
  readonly horizon?: number;
}

export interface SharedTable {
  readonly name: string;
  readonly identity: readonly string[];
}

/** The tables that files fill. A view starts with a copy of what it needs of the others. */
export const SHARED_TABLES: readonly SharedTable[] = [
  TABLES.items,
  TABLES.links,
  TABLES.runs,
  TABLES.fileReports,
];

/** The revision of its parent that a view began at. Undefined for any other project. */
export function baseOf({
  parentId,
  horizon = 0,
}: Lineage): { projectId: number; revision: number } | undefined {
  return typeof parentId === 'number' ? { projectId: parentId, revision: horizon } : undefined;
}

/** The condition that a project inherits `row`. Undefined if it inherits nothing of that table. */
export function inherits(project: Lineage, table: SharedTable, row: string): string | undefined {
  const base = baseOf(project);
  if (!base || !SHARED_TABLES.includes(table)) return undefined;
  const same = table.identity.map((column) => `own.${column} = ${row}.${column}`).join(' AND ');
  return `(${row}.project_id = ${base.projectId} AND ${row}.since <= ${base.revision} AND ${row}.until > ${base.revision}
    AND NOT EXISTS (SELECT FROM ${table.name} own WHERE own.project_id = ${project.id} AND ${same}))`;
}

/** Gives a view its own copy of each inherited row `t` that meets a condition. The caller holds the view's lock. */
export async function copyInherited(
  client: pg.ClientBase,
  view: Lineage,
  table: SharedTable,
  condition: string,
  values: readonly (Cell | Cell[])[],
): Promise<void> {
  const inherited = inherits(view, table, 't');
  if (inherited === undefined) return;
  const stored = (await projectTables(client)).find(({ name }) => name === table.name)?.columns ?? [];
  const columns = stored.filter((column) => column !== 'until').map((column) => `"${column}"`);
  await client.query(
    `INSERT INTO ${table.name} (project_id, until, ${columns.join(', ')})
     SELECT ${view.id}, ${FOREVER}, ${columns.join(', ')} FROM ${table.name} t WHERE ${inherited} AND ${condition}`,
    [...values],
  );
}
