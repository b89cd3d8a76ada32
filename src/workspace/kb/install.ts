import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { TrkError } from '../../model/errors.js';
import { type FileWrite } from '../../model/file-write.js';
import { FRAMEWORK_TREE, USER_TREE } from '../../readers/kb/trees.js';
import { templatesIn } from '../templates.js';
import { pathInside, writeFiles } from '../write-files.js';
import { contentAt, digestOf, MANIFEST, manifestText, readManifest } from './manifest.js';
import { linkSkills, type Skipped } from './skills.js';

/** What is read for almost every note, and so is copied into the user's tree. */
const HOT_PATH = /^kb\/(([^/]+\/)?types\/|instructions\/WRITING\.md$)/;
const COLLECTIONS = ['notes', 'sources', 'tasks', 'work'];

/** The framework's files, by their paths within its tree. */
export type Framework = ReadonlyMap<string, string>;

export interface Installed {
  /** The files that are new. */
  readonly paths: string[];
  readonly replaced: string[];
  /** Files that the framework no longer has. */
  readonly removed: string[];
  /** Where the edited files among those replaced or removed are now. */
  readonly kept: { path: string; copy: string }[];
  readonly linked: string[];
  readonly skipped: Skipped[];
}

/** Adds whatever a knowledge base lacks, and replaces nothing. */
export function startKnowledgeBase(root: string, framework: Framework = templatesIn('framework')): Installed {
  const recorded = readManifest(root);
  refuseOtherFramework(root, framework, recorded !== undefined);
  return install(root, framework, recorded ?? new Map(), false);
}

/** Replaces the files that an earlier install wrote. Any other file is the user's, whatever its name. */
export function upgradeKnowledgeBase(
  root: string,
  framework: Framework = templatesIn('framework'),
): Installed {
  refuseOtherFramework(root, framework, true);
  return install(root, framework, readManifest(root) ?? new Map(), true);
}

/** The root of the knowledge base that a folder lies in, up to the top of its git checkout. */
export function installationAround(start: string): string {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, MANIFEST))) return folder;
    if (existsSync(join(folder, '.git')) || dirname(folder) === folder) break;
  }
  const message = `${resolve(start)} has no knowledge base that trk installed: ${MANIFEST} is missing.`;
  throw new TrkError('UNRECOGNISED_FOLDER', `${message} \`trk init --kb\` starts one.`);
}

function install(
  root: string,
  framework: Framework,
  recorded: ReadonlyMap<string, string>,
  replacing: boolean,
): Installed {
  const done: Installed = { paths: [], replaced: [], removed: [], kept: [], linked: [], skipped: [] };
  const digests = new Map(recorded);
  const writes: FileWrite[] = [];
  const shelf = `${USER_TREE}/.replaced/${new Date().toISOString().replaceAll(':', '-')}`;
  const keepIfEdited = (path: string, content: Buffer): void => {
    if (digestOf(content) === recorded.get(path)) return;
    writes.push({ path: `${shelf}/${path}`, content, isNew: true });
    done.kept.push({ path, copy: `${shelf}/${path}` });
  };

  const wanted = placed(framework);
  for (const [path, content] of wanted) {
    const present = contentAt(root, path);
    if (!present) {
      writes.push({ path, content, isNew: true });
      done.paths.push(path);
    } else if (digestOf(present) !== digestOf(content)) {
      if (!replacing || !recorded.has(path)) {
        const reason = recorded.has(path) ? 'it differs; `trk upgrade` replaces it' : 'it is your own';
        done.skipped.push({ path, reason });
        continue;
      }
      keepIfEdited(path, present);
      writes.push({ path, content });
      done.replaced.push(path);
    }
    digests.set(path, digestOf(content));
  }
  for (const path of replacing ? recorded.keys() : []) {
    if (wanted.has(path)) continue;
    digests.delete(path);
    // A retired type's copy stays, as the user's own: notes may still name it.
    const present = isInFrameworkTree(root, path) ? contentAt(root, path) : undefined;
    if (!present) continue;
    keepIfEdited(path, present);
    done.removed.push(path);
  }
  // Git keeps no empty folder.
  for (const folder of replacing ? [] : COLLECTIONS.map((name) => `${USER_TREE}/${name}`)) {
    if (existsSync(join(root, folder)) || writes.some(({ path }) => path.startsWith(`${folder}/`))) continue;
    writes.push({ path: `${folder}/.gitkeep`, content: '', isNew: true });
    done.paths.push(`${folder}/.gitkeep`);
  }
  if (manifestText(digests) !== manifestText(recorded))
    writes.push({ path: MANIFEST, content: manifestText(digests) });

  writeFiles(root, writes);
  for (const path of done.removed) rmSync(join(root, path));
  const skills = [...framework.keys()].flatMap(
    (path) => /^skills\/([^/]+)\/SKILL\.md$/.exec(path)?.[1] ?? [],
  );
  const { linked, skipped } = linkSkills(root, skills);
  return { ...done, linked, skipped: [...done.skipped, ...skipped] };
}

/** Each of the framework's files in its own tree, and those of the hot path in the user's too. */
function placed(framework: Framework): Map<string, string> {
  return new Map([
    ...[...framework].filter(([path]) => HOT_PATH.test(path)),
    ...[...framework].map(([path, text]) => [`${FRAMEWORK_TREE}/${path}`, text] as const),
  ]);
}

function isInFrameworkTree(root: string, path: string): boolean {
  return pathInside(root, path).startsWith(pathInside(root, FRAMEWORK_TREE) + sep);
}

/** A clone or submodule in the framework's place is renewed by git, and any other folder there is not ours at all. */
function refuseOtherFramework(root: string, framework: Framework, wasInstalled: boolean): void {
  const tree = pathInside(root, FRAMEWORK_TREE);
  if (!existsSync(tree)) return;
  const isStrange = (path: string): boolean =>
    !framework.has(path.replaceAll(sep, '/')) &&
    !statSync(join(tree, path), { throwIfNoEntry: false })?.isDirectory();
  const isOther =
    !statSync(tree).isDirectory() ||
    existsSync(join(tree, '.git')) ||
    (!wasInstalled && readdirSync(tree, { recursive: true, encoding: 'utf8' }).some(isStrange));
  if (!isOther) return;
  throw new TrkError(
    'ALREADY_EXISTS',
    `${FRAMEWORK_TREE} holds something that trk did not install, so nothing was written. ` +
      'trk reads an existing knowledge base as it is. To use its own framework instead, move that away.',
  );
}
