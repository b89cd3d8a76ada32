import type { Command } from 'commander';
import { once } from 'node:events';
import { actorName } from '../../../client/connect.js';
import { clearProgress, remark } from '../../../client/progress.js';
import { knownProjects, slugFor } from '../../../client/projects.js';
import { announceServer } from '../../../client/local-server.js';
import type { CatchUp } from '../../../model/watched-checkout.js';
import { invalid, messageOf } from '../../../model/errors.js';
import { limitsFrom } from '../../../model/limits.js';
import { homeFolder } from '../../../store/home.js';
import { commaList, globalsOf, oneOf, wholeNumber, type GlobalOptions } from '../../arguments.js';
import type { Checkout } from '../../keep-synced.js';
import { tuneForServer } from '../../tuning.js';
import { workspaceFor } from '../sync.js';
import { READABLE_LOG } from './readable-log.js';

const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;

type CleanUp = () => void | Promise<void>;

interface ServeOptions {
  readonly port: number;
  readonly host: string;
  readonly auth?: boolean;
  readonly origin?: string[];
  readonly logLevel?: (typeof LOG_LEVELS)[number];
}

export function serve(program: Command): void {
  program
    .command('serve [dir]')
    .description('sync a repository, watch it, and serve the API')
    .option('--port <number>', 'the port; 0 takes any free one', wholeNumber(0, 65535), 4000)
    .option(
      '--host <address>',
      'the address, or TRK_HOST; beyond loopback, every request needs a token',
      process.env.TRK_HOST || '127.0.0.1',
    )
    .option('--auth', 'require tokens on loopback too, as behind a proxy')
    .option(
      '--origin <origins>',
      'other origins whose pages may call the API (default: TRK_ORIGIN)',
      commaList,
    )
    .option(
      '--log-level <level>',
      'info, warn, error or silent (default: warn on a terminal, else info)',
      oneOf(LOG_LEVELS),
    )
    .action(async (dir: string | undefined, own: ServeOptions, command: Command) => {
      if (command.optsWithGlobals().url !== undefined)
        throw invalid('`trk serve` is a server, so it takes no --url.');
      const options = { ...globalsOf(command), ...own };
      const cleanUps: CleanUp[] = [];
      try {
        await serveUntilStopped(await checkoutFor(dir, options), options, (cleanUp) =>
          cleanUps.unshift(cleanUp),
        );
      } finally {
        clearProgress();
        for (const cleanUp of cleanUps) await cleanUp();
      }
    });
}

async function checkoutFor(dir: string | undefined, options: GlobalOptions): Promise<Checkout | undefined> {
  const workspace = await workspaceFor(dir, options);
  return workspace && { root: workspace.root, config: workspace.config, fileCount: workspace.jobs.length };
}

/** `afterwards` takes what has to be undone, last first. */
async function serveUntilStopped(
  checkout: Checkout | undefined,
  options: GlobalOptions & ServeOptions,
  afterwards: (cleanUp: CleanUp) => void,
): Promise<void> {
  const [{ startServer }, { externalUrl, restartOnCrash }, { clientOf, openLocalStore }] = await Promise.all([
    import('../../../api/server.js'),
    import('../../../store/location.js'),
    import('../../../client/local.js'),
  ]);
  tuneForServer();
  const store = await openLocalStore();
  afterwards(() => store.close());
  if (externalUrl(process.env) === undefined)
    afterwards(restartOnCrash(homeFolder(process.env), (error) => remark(messageOf(error))));

  let { project } = options;
  let catchUp: CatchUp | undefined;
  const { host, port, auth, logLevel = process.stderr.isTTY ? 'warn' : 'info' } = options;
  const origins = options.origin ?? commaList(process.env.TRK_ORIGIN ?? '').filter(Boolean);
  // The port is taken first, so that a clash is known before a long sync. Requests wait for that sync.
  const server = await startServer({
    store,
    host,
    port,
    auth,
    origins,
    limits: limitsFrom(process.env.TRK_LIMITS),
    project: () => project,
    catchUp: async () => catchUp?.(),
    async workingTreeOf({ slug }) {
      if (!checkout || slug !== project) return undefined;
      const tree = (await import('../../../workspace/working-tree.js')).workingTreeAround(
        checkout.root,
        checkout.root,
      );
      return tree && { ...tree, mark: undefined };
    },
    log: {
      level: logLevel,
      destination: process.stderr.isTTY && !options.json ? READABLE_LOG : process.stderr,
    },
  });
  afterwards(() => server.close());
  if (checkout) {
    const client = clientOf(server.api, actorName());
    project ??= slugFor(checkout, await knownProjects(client));
    const { keepSynced } = await import('../../keep-synced.js');
    const watch = await keepSynced(client, project, checkout, (report) =>
      log(options, report.json, report.text()),
    );
    afterwards(() => watch.close());
    catchUp = watch.catchUp;
    if (!server.needsToken) afterwards(await announce(checkout, server.url));
  }

  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  server.open();
  const watching = checkout ? `, and watching ${checkout.root}` : '. No repository is being watched';
  const explorer = new URL('/', server.url).href;
  log(options, { url: server.url, explorer, project: project ?? null }, [
    `Serving ${server.url}${watching}`,
    `The explorer is at ${explorer}`,
  ]);
  await stopped;
}

/** Lets reports find this server. Gives what undoes that. */
async function announce({ root }: Checkout, url: string): Promise<() => void> {
  const { looksLikeProject } = await import('../../../workspace/workspace.js');
  return announceServer({ root, url, pid: process.pid, isEvident: looksLikeProject(root) });
}

/** With --json, one object on each line. */
function log({ json }: GlobalOptions, event: object, lines: readonly string[]): void {
  clearProgress();
  process.stdout.write(`${json ? JSON.stringify(event) : lines.join('\n')}\n`);
}
