import { posix } from 'node:path';
import { digestOf } from '../../model/meaning.js';
import { foldStatus } from '../../model/phases.js';
import { sourceFilesAt } from '../code/named-files.js';
import { repositoryPath } from '../config.js';
import { filesIn, isIndexPage, MARKDOWN, type Format, type Job, type Listing } from '../format.js';
import { byRoot, rooted } from '../roots.js';
import { fromSettings } from '../settings.js';
import { idInName, taskNames, type Folder } from './names.js';
import { readDecision, readMilestone, readNote } from './records.js';
import { readTask, type Board } from './task.js';

interface Place {
  readonly root: string;
  readonly settings: string | undefined;
}

export const backlog: Format = {
  name: 'Backlog.md',
  lookedFor: () => ['backlog/tasks', 'backlog/config.yml', '.backlog', 'backlog.config.yml'],
  jobs: (listing) =>
    [...placesIn(listing)].flatMap(([folder, place]) => rooted(place.root, jobsAt(listing, folder, place))),
};

function placesIn(listing: Listing): Map<string, Place> {
  const places = new Map<string, Place>();
  for (const name of ['backlog', '.backlog']) {
    for (const [root, paths] of byRoot(listing.paths, name)) {
      const settings = paths.find((path) =>
        /^config\.ya?ml$/i.test(path.slice(root.length + name.length + 1)),
      );
      places.set(root + name, { root, settings });
    }
  }
  for (const path of listing.paths.filter((each) => /(^|\/)backlog\.config\.ya?ml$/i.test(each))) {
    const root = path.slice(0, path.lastIndexOf('/') + 1);
    const named = fromSettings(listing, path, (settings) => settings.text('backlog_directory'));
    for (const name of named ? [named] : ['backlog', '.backlog'])
      places.set(repositoryPath(root + name), { root, settings: path });
  }
  return places;
}

function jobsAt(listing: Listing, folder: string, { root, settings }: Place): Job[] {
  const files = filesIn(listing, [folder], MARKDOWN).filter(({ inner }) => !isIndexPage(inner));
  const under = (folders: RegExp): string[] =>
    files.filter(({ inner }) => folders.test(inner)).map(({ path }) => path);
  const tasks = files.flatMap(({ path, inner }) => {
    const name = /^(tasks|completed|drafts|archive(?=\/(tasks|drafts)))\//i.exec(inner)?.[1];
    return name === undefined ? [] : { path, folder: name.toLowerCase() as Folder };
  });
  // Any project may have a folder called backlog.
  if (settings === undefined && !tasks.some(({ path }) => /^\p{L}+-\d[\d.]* - /u.test(posix.basename(path))))
    return [];

  const configured =
    settings &&
    fromSettings(listing, settings, (each) => ({
      prefix: each.text('task_prefix'),
      statuses: each.list('statuses').map(({ text }) => foldStatus(text)),
    }));
  const { prefix = 'task', statuses = [] } = configured || {};
  const [retired, live] = [under(/^archive\/milestones\//i), under(/^milestones\//i)];
  const liveIds = new Set(live.map(idInName));
  const milestones = new Map(
    [...retired, ...live].flatMap((path) => {
      const id = idInName(path);
      const title = /^title:(.*)$/im.exec(listing.setting(path) ?? '')?.[1];
      return id === undefined ? [] : [id, title ?? id].map((name) => [foldStatus(name), id] as const);
    }),
  );
  const board: Board = {
    statuses,
    milestones,
    names: taskNames(tasks, prefix),
    sources: sourceFilesAt(listing, root),
  };
  const context = digestOf(JSON.stringify([statuses, [...milestones], board.sources.digest]));
  return [
    ...(settings
      ? [{ path: settings, read: (file) => void file.properties(file.yaml()) } satisfies Job]
      : []),
    ...tasks.map((task): Job => ({
      path: task.path,
      context:
        context +
        (task.folder === 'archive' || task.folder === 'drafts' ? board.names.fullDigest : board.names.digest),
      read: (file) => readTask(file.as({ archived: task.folder === 'archive' }), task, board),
    })),
    ...live.map((path): Job => ({ path, read: (file) => readMilestone(file) })),
    ...retired.map((path): Job => {
      const folder = liveIds.has(idInName(path)) ? 'archive/' : '';
      return {
        path,
        context: folder,
        read: (file) => readMilestone(file.as({ archived: true }), 'archived', folder),
      };
    }),
    ...under(/^decisions\//i).map((path) => ({ path, read: readDecision })),
    ...under(/^docs\//i)
      .filter(idInName)
      .map((path) => ({ path, read: readNote })),
  ];
}
