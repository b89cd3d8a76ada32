import type { Command } from 'commander';
import { createReadStream, createWriteStream, existsSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { withClient } from '../../../client/connect.js';
import { clearProgress, showProgress } from '../../../client/progress.js';
import { knownProjects, slugFor } from '../../../client/projects.js';
import { type Report } from '../../../client/report.js';
import { workspaceAround } from '../../../client/session.js';
import { printable } from '../../../client/wording.js';
import { invalid, messageOf, TrkError } from '../../../model/errors.js';
import type { Store } from '../../../store/store.js';
import { globalsOf, type GlobalOptions } from '../../arguments.js';
import { printReport } from '../../outcome.js';

export function backup(program: Command): void {
  const add = (
    usage: string,
    description: string,
    work: (store: Store, file: string, options: GlobalOptions) => Promise<Report>,
  ): void => {
    program
      .command(usage)
      .description(description)
      .action(async (file: string, _: object, command: Command) => {
        // These stream a whole history to or from the database itself, which is more than any request should hold.
        if (command.optsWithGlobals().url !== undefined)
          throw invalid(
            'This works on the database, not through a server. Set TRK_DATABASE_URL in place of --url.',
          );
        const options = { ...globalsOf(command), url: undefined };
        const store = await (await import('../../../client/local.js')).openLocalStore();
        const result = await work(store, resolve(options.dir ?? '.', file), options).finally(() =>
          store.close(),
        );
        clearProgress();
        printReport(result, options.json);
      });
  };
  add('backup <file>', 'write a project, with its history, to a file', backUpTo);
  add('restore <file>', 'add a project from a backup, under its own slug or --project', restoreFrom);
}

async function backUpTo(store: Store, file: string, options: GlobalOptions): Promise<Report> {
  const workspace = options.project === undefined ? await workspaceAround(options) : undefined;
  const slug = options.project ?? (workspace && slugFor(workspace, await withClient(options, knownProjects)));
  if (slug === undefined) throw invalid('Name the project with --project.');
  if (existsSync(file)) throw new TrkError('ALREADY_EXISTS', `${file} exists already.`);

  showProgress(`Writing ${file}`);
  const { backUp } = await import('../../../store/backup.js');
  // Written aside, so that a file of this name is always a whole backup.
  const aside = `${file}.${process.pid}.tmp`;
  let writeFault: unknown;
  const output = createWriteStream(aside, { mode: 0o600, flush: true }).on(
    'error',
    (error) => (writeFault = error),
  );
  try {
    const { project, version } = await backUp(store, slug, output);
    renameSync(aside, file);
    const json = { project: slug, revision: project.revision, file, formatVersion: version };
    return {
      json,
      text: () => [`${slug} is backed up to revision ${project.revision} in ${printable(file)}.`],
    };
  } catch (error) {
    throw writeFault && !(error instanceof TrkError)
      ? invalid(`${file} cannot be written: ${messageOf(writeFault)}`)
      : error;
  } finally {
    await new Promise((closed) => output.close(closed));
    rmSync(aside, { force: true });
  }
}

async function restoreFrom(store: Store, file: string, options: GlobalOptions): Promise<Report> {
  if (!existsSync(file)) throw new TrkError('NOT_FOUND', `${file} does not exist.`);
  showProgress(`Reading ${file}`);
  const { project } = await (
    await import('../../../store/backup.js')
  ).restore(store, createReadStream(file), options.project);
  return {
    json: { project: project.slug, revision: project.revision },
    text: () => [`${project.slug} is restored, at revision ${project.revision}.`],
  };
}
