// A source is read like any repository. In the project its files lie in a folder of its name, so that they are told
// from those of the other repositories.
import { FILE_PREFIX } from '../model/file-patterns.js';
import type { FileReading, StatedItem } from '../model/reading.js';
import { testFileMatcher, type TestCase } from '../model/test-cases.js';
import { readChanges, type ReadOptions, type WorkspaceChanges } from './changes.js';
import type { Workspace } from './workspace.js';

const NAMES_A_FILE = new RegExp(`^(code:|test:|${FILE_PREFIX})`);

/** `readChanges`, for a source. The paths that it takes and gives are the project's. */
export async function readSourceChanges(
  source: string,
  workspace: Workspace,
  known: ReadonlyMap<string, string>,
  options: ReadOptions,
): Promise<WorkspaceChanges> {
  const own = new Map([...known].map(([path, fingerprint]) => [path.slice(source.length + 1), fingerprint]));
  const { files, removed, gitCommit } = await readChanges(workspace, own, options);
  return {
    files: files.map((file) => mounted(source, file)),
    removed: removed.map((path) => `${source}/${path}`),
    gitCommit,
  };
}

function mounted(source: string, file: FileReading): FileReading {
  const reference = (written: string): string => written.replace(NAMES_A_FILE, `$1${source}/`);
  const item = (stated: StatedItem): StatedItem => ({
    ...stated,
    key: reference(stated.key),
    title: stated.title === file.path ? `${source}/${file.path}` : stated.title,
    semantics: stated.semantics && {
      ...stated.semantics,
      placeholders: stated.semantics.placeholders?.map((place) => ({
        ...place,
        path: `${source}/${place.path}`,
      })),
    },
  });
  return {
    ...file,
    path: `${source}/${file.path}`,
    items: file.items.map(item),
    links: file.links.map((link) => ({ ...link, from: reference(link.from), to: reference(link.to) })),
    findings: file.findings.map((found) => ({ ...found, key: found.key && reference(found.key) })),
    // Saved test results name their code by paths that the project does not have.
    runs: file.runs.filter(({ cases }) => !cases),
    renames: [],
  };
}

/** Ties a source's test results to its own files, so that none is taken for a file of another repository. */
export function mountedCases(
  source: string,
  testPaths: readonly string[],
  cases: readonly TestCase[],
): TestCase[] {
  const folder = `${source}/`;
  const filesOf = testFileMatcher(
    testPaths.flatMap((path) => (path.startsWith(folder) ? path.slice(folder.length) : [])),
  );
  return cases.map((testCase) => {
    const [file, another] = filesOf(testCase);
    const path = another === undefined ? file : undefined;
    return { ...testCase, file: folder + (path ?? testCase.file ?? testCase.classname ?? '') };
  });
}
