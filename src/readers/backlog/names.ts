import { digestOf } from '../../model/meaning.js';
import { stemOf } from '../format.js';

export type Folder = 'tasks' | 'completed' | 'drafts' | 'archive';

export interface TaskFile {
  readonly path: string;
  readonly folder: Folder;
}

const ID = /^(?:(\p{L}[\p{L}\d_]{0,30})-)?(\d{1,12}(?:\.\d{1,12}){0,9})(?![\p{L}\d])/u;

export function idInName(path: string): string | undefined {
  return ID.exec(stemOf(path))?.[0];
}

/** Which task an id means. Letter case and zero padding do not count, nor does the default prefix once it is changed. */
export interface TaskNames {
  /** Stands for the names that do not follow from their ids. Adding a usual task leaves it as it was. */
  readonly digest: string;
  /** Stands for all the names. */
  readonly fullDigest: string;
  /** The name of the task that a file holds. */
  of(file: TaskFile, id: string): string;
  meantBy(id: string): string;
  exists(name: string): boolean;
}

export function taskNames(files: readonly TaskFile[], prefix: string): TaskNames {
  const usual = (id: string): string => {
    const [whole, given = prefix, number = ''] = ID.exec(id) ?? [];
    return whole === id ? `${given}-${number.split('.').map(Number).join('.')}`.toUpperCase() : id;
  };
  const names = new Map<string, string>();
  const reused = new Map<string, string>();
  const taken = new Set<string>();
  const isArchived = ({ folder }: TaskFile): number => Number(folder === 'archive');
  for (const file of files.toSorted((a, b) => isArchived(a) - isArchived(b))) {
    const id = idInName(file.path)?.toUpperCase();
    if (id === undefined) continue;
    if (!names.has(usual(id))) {
      names.set(usual(id), id);
    } else if (isArchived(file)) {
      // Archiving frees an id. The task that has it now keeps the name.
      const name = `archive/${taken.has(id) ? stemOf(file.path).trim() : id}`;
      taken.add(id);
      reused.set(file.path, name);
    }
  }
  const unusual = [...names].filter(
    ([id, name]) => id !== name || id.startsWith('TASK-') !== (prefix.toUpperCase() === 'TASK'),
  );
  return {
    digest: digestOf(JSON.stringify([prefix, unusual])),
    fullDigest: digestOf(JSON.stringify([prefix, [...names], [...reused]])),
    of: ({ path }, id) => reused.get(path) ?? names.get(usual(id)) ?? (/^\d/.test(id) ? id : usual(id)),
    meantBy(id) {
      const current = usual(id.replace(/^task-(?=\d)/i, ''));
      return names.get(usual(id)) ?? names.get(current) ?? current;
    },
    exists: (name) => names.has(usual(name)),
  };
}
