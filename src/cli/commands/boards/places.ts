import { existsSync, realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { invalid } from '../../../model/errors.js';
import { adrNameOf } from '../../../readers/adr/names.js';
import { DEFAULT_CONFIG, repositoryPath } from '../../../readers/config.js';
import { settingIn } from '../../../workspace/walk.js';
import type { Workspace } from '../../../workspace/workspace.js';

interface Places {
  readonly root: string;
  readonly specs: string;
  readonly tickets: string;
  readonly decisions: string;
  /** The highest number among the ADRs on disk, which a server may not have been sent yet. */
  readonly lastAdr: number;
}

/** Where a repository keeps its planning files. A folder that has none yet gets the usual layout. */
export function placesIn(workspace: Workspace | undefined): Places {
  const root = workspace?.root ?? realpathSync('.');
  const { paths } = workspace?.config ?? DEFAULT_CONFIG;
  const chosen = (place: string, folders: readonly string[]): string => {
    const folder = folders.find((each) => existsSync(join(root, each))) ?? folders[0];
    if (folder === undefined) throw invalid(`trk.yaml gives no folder for ${place}, so nothing was written.`);
    return folder;
  };
  const named = settingIn(root, '.adr-dir')?.trim();
  const decisions = named ? repositoryPath(named) : chosen('decisions', paths.decisions);
  const lastAdr = [...(workspace?.tree.files.keys() ?? [])]
    .filter((path) => posix.dirname(path) === decisions)
    .map((path) => adrNameOf(posix.basename(path)))
    .reduce((last, name) => (/^\d{1,9}$/.test(name) ? Math.max(last, Number(name)) : last), 0);
  return {
    root,
    specs: chosen('specs', paths.specs),
    tickets: chosen('tickets', paths.tickets),
    decisions,
    lastAdr,
  };
}
