import { once } from 'node:events';
import type { Command } from 'commander';
import { invalid, messageOf } from '../../model/errors.js';
import type { Watch } from '../../workspace/watch.js';
import type { Workspace } from '../../workspace/workspace.js';
import { globalsOf, wholeNumber, type GlobalOptions } from '../arguments.js';
import type { Client } from '../client.js';
import { actorName } from '../connect.js';
import { knownProjects, slugFor } from '../projects.js';
import { clearProgress, remark, showProgress } from '../terminal.js';
import { syncReport, workspaceFor } from './sync.js';

interface ServeOptions {
  readonly port: number;
  readonly host: string;
}

export function serve(program: Command): void {
  program
    .command('serve [dir]')
    .description('sync a repository, watch it, and serve /graphql')
    .option('--port <number>', 'the port; 0 takes any free one', wholeNumber(0, 65535), 4000)
    .option('--host <address>', 'a loopback address', '127.0.0.1')
    .action(async (dir: string | undefined, { host, port }: ServeOptions, command: Command) => {
      const options = globalsOf(command);
      if (command.optsWithGlobals().url !== undefined)
        throw invalid('`trk serve` is a server, so it takes no --url.');
      const [{ checkHost, startServer }, { clientOf, logFault, openLocalStore }] = await Promise.all([
        import('../../api/server.js'),
        import('../local.js'),
      ]);
      checkHost(host);
      const workspace = await workspaceFor(dir, options);
      const store = await openLocalStore();
      let project = options.project;
      try {
        // The port is taken first, so that a clash is known before a long sync. Requests wait for that sync.
        const server = await startServer({ store, host, port, project: () => project, onFault: logFault });
        try {
          const client = clientOf(server.api, actorName());
          project ??= workspace && slugFor(workspace, await knownProjects(client));
          const watch =
            workspace && project !== undefined
              ? await keepSynced(client, project, workspace, options)
              : undefined;
          const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
          server.open();
          const watching = workspace
            ? `, and watching ${workspace.root}`
            : '. No repository is being watched';
          log(options, { url: server.url, project: project ?? null }, [`Serving ${server.url}${watching}`]);
          await stopped;
          await watch?.close();
        } finally {
          await server.close();
        }
      } finally {
        clearProgress();
        await store.close();
      }
    });
}

/** With --json, one object on each line. */
function log({ json }: GlobalOptions, event: object, lines: readonly string[]): void {
  clearProgress();
  process.stdout.write(`${json ? JSON.stringify(event) : lines.join('\n')}\n`);
}

async function keepSynced(
  client: Client,
  project: string,
  first: Workspace,
  options: GlobalOptions,
): Promise<Watch> {
  const [{ watch }, { sync }] = await Promise.all([
    import('../../workspace/watch.js'),
    import('../syncer.js'),
  ]);
  let started = false;
  let lastFailure: string | undefined;
  return watch(first, {
    async onChange(workspace, hashes) {
      const synced = await sync(client, project, workspace, {
        hashes,
        onProgress: started ? undefined : showProgress,
      });
      if (synced.changed || !started || lastFailure !== undefined) {
        const result = await syncReport(client, project, workspace, synced);
        log(options, result.json, result.text());
      }
      started = true;
      lastFailure = undefined;
    },
    onError(error) {
      if (messageOf(error) !== lastFailure) remark(`The project stays as it was. ${messageOf(error)}`);
      lastFailure = messageOf(error);
    },
  });
}
