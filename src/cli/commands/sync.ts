import type { Command } from 'commander';
import { resolve } from 'node:path';
import { ask, graphql, type Client } from '../../client/client.js';
import { withClient } from '../../client/connect.js';
import { showProgress } from '../../client/progress.js';
import { knownProjects, slugFor } from '../../client/projects.js';
import type { Replayed } from '../../client/replay.js';
import { type Report } from '../../client/report.js';
import { timeIn } from '../../client/revisions.js';
import { workspaceAround } from '../../client/session.js';
import type { Synced } from '../../client/sync.js';
import { placeText, printable, style } from '../../client/wording.js';
import { parseSlug } from '../../model/branches.js';
import { invalid } from '../../model/errors.js';
import { counted } from '../../model/lists.js';
import type { Workspace } from '../../workspace/workspace.js';
import { globalsOf, type GlobalOptions } from '../arguments.js';
import { printReport } from '../outcome.js';
import { table } from '../terminal.js';

const SUMMARY = graphql(`
  query SyncSummary($project: String!, $at: Int!) {
    project(slug: $project, at: $at) {
      layers {
        kinds {
          kind
          count
        }
      }
      findingCounts {
        severity
        count
      }
      notices: findings(filter: { checks: ["INCOMPLETE_HISTORY"] }, first: 1) {
        nodes {
          message
          fix
        }
      }
      unreadable: findings(filter: { checks: ["UNREADABLE_FILE"] }, first: 1000) {
        nodes {
          message
          source {
            path
            line
          }
        }
      }
    }
  }
`);

const CHANGES = graphql(`
  query SyncChanges($project: String!, $at: Int!) {
    project(slug: $project, at: $at) {
      commit {
        created: items(ops: [CREATED]) {
          totalCount
        }
        updated: items(ops: [UPDATED]) {
          totalCount
        }
        moved: items(ops: [MOVED]) {
          totalCount
        }
        deleted: items(ops: [DELETED]) {
          totalCount
        }
        links {
          totalCount
        }
        runs {
          totalCount
        }
      }
    }
  }
`);

interface Options {
  readonly explain?: string | true;
  readonly history?: boolean;
  readonly since?: string;
  readonly force?: boolean;
}

export function sync(program: Command): void {
  program
    .command('sync [dir]')
    .description('read a repository, and commit what changed')
    .option('--explain [path]', 'store nothing, and say which reader takes each file, or why none does')
    .option('--history', "replay git's first-parent history into a new project, or go on with a replay")
    .option('--since <ref|date>', 'with --history, start here')
    .option('--force', "replace a shared project's newer commit, or another repository's")
    .action(
      async (dir: string | undefined, { explain, history, since, force }: Options, command: Command) => {
        if (since !== undefined && !history) throw invalid('--since goes with --history.');
        if (force && history)
          throw invalid('--force cannot be given with --history, which never rewrites a project.');
        const options = globalsOf(command);
        const { openWorkspace } = await import('../../workspace/workspace.js');
        const workspace = (await workspaceFor(dir, options)) ?? openWorkspace('.');
        if (explain !== undefined) {
          const { explainReport } = await import('./explain.js');
          const path = explain === true ? undefined : explain;
          return printReport(explainReport(workspace, path, options.dir), options.json);
        }
        if (options.source !== undefined && (options.project ?? workspace.config.project) === undefined)
          throw invalid('Name the project that this is a source of, with --project.');
        const result = await withClient(options, async (client) => {
          const slug = options.project ?? slugFor(workspace, await knownProjects(client));
          if (history) {
            const { replayHistory } = await import('../../client/replay.js');
            const start = since === undefined ? undefined : (timeIn(since, '00:00:00') ?? since);
            return replayReport(
              await replayHistory(client, slug, workspace.root, options, {
                since: start,
                onProgress: showProgress,
              }),
            );
          }
          const { syncCheckout } = await import('../../client/sync-checkout.js');
          const synced = await syncCheckout(client, slug, workspace, options, {
            isExplicit: true,
            force,
            onProgress: showProgress,
          });
          return syncReport(
            await summaryOf(client, synced.project, workspace, synced, options.url !== undefined),
          );
        });
        printReport(result, options.json);
      },
    );
}

function replayReport(json: Replayed): Report {
  const { project, revision, commits, revisions, baselines, skipped, isShallow } = json;
  const made = `${counted(commits, 'commit')} made ${counted(revisions, 'revision')} and ${counted(baselines, 'baseline')}`;
  const [first] = skipped;
  return {
    json,
    text: () => [
      `${style.strong(printable(project))} is at revision ${revision}: ${made}.`,
      ...(first
        ? [
            printable(
              `${counted(skipped.length, 'commit')} could not be read. The first is ${first.commit.slice(0, 7)}: ${first.reason}`,
            ),
          ]
        : []),
      ...(isShallow ? ['Note: This is a shallow clone, so the history starts where it was cut.'] : []),
      '`trk trend` shows how coverage moved, and `--at` takes a commit, a tag or a date.',
    ],
  };
}

/** A folder that is named is taken as the root. Without one, the project around the working folder is. */
export async function workspaceFor(
  dir: string | undefined,
  options: GlobalOptions,
): Promise<Workspace | undefined> {
  if (dir === undefined) return workspaceAround(options);
  const { openSource, openWorkspace } = await import('../../workspace/workspace.js');
  return (options.source === undefined ? openWorkspace : openSource)(resolve(options.dir ?? '.', dir));
}

/** What `trk sync --json` prints. */
export type SyncSummary = Synced & {
  readonly project: string;
  readonly formats: readonly string[];
  readonly changes: Readonly<Record<string, number>>;
  readonly kinds: Readonly<Record<string, number>>;
  readonly findings: Readonly<Record<'errors' | 'warnings' | 'infos', number>>;
  readonly unreadable: readonly { message: string; source: { path: string; line: number } | null }[];
  readonly notices: readonly { message: string; fix: string | null }[];
};

/** `isWarm` is false when the API lives no longer than the command, and so may not have the graph in memory. */
export async function summaryOf(
  client: Client,
  project: string,
  workspace: Workspace,
  synced: Synced,
  isWarm = true,
): Promise<SyncSummary> {
  const { revision, changed } = synced;
  const at = { project, at: revision };
  const summarise = () => ask(client, SUMMARY, at);
  const { project: summary } = await (isWarm
    ? summarise()
    : (await import('../kept-answers.js')).keptAnswer(client, { ...at, document: SUMMARY }, summarise));
  const commit = changed ? (await ask(client, CHANGES, at)).project?.commit : undefined;
  const kinds = summary?.layers.flatMap((layer) => layer.kinds).filter(({ count }) => count > 0) ?? [];
  const findings = (severity: string): number =>
    summary?.findingCounts.reduce((sum, each) => sum + (each.severity === severity ? each.count : 0), 0) ?? 0;
  const changes = (['created', 'updated', 'moved', 'deleted', 'links', 'runs'] as const).map(
    (name) => [name, commit?.[name].totalCount ?? 0] as const,
  );
  return {
    project,
    ...synced,
    formats: workspace.formats,
    changes: Object.fromEntries(changes),
    kinds: Object.fromEntries(kinds.map(({ kind, count }) => [kind, count])),
    findings: { errors: findings('ERROR'), warnings: findings('WARNING'), infos: findings('INFO') },
    unreadable: summary?.unreadable.nodes ?? [],
    notices: summary?.notices.nodes ?? [],
  };
}

export function syncReport(json: SyncSummary): Report {
  const { project, revision, changed } = json;
  const phrases = Object.entries(json.changes).flatMap(([name, count]) => {
    if (count === 0) return [];
    if (name === 'links') return `${counted(count, 'link')} changed`;
    return name === 'runs' ? `${counted(count, 'run')} added` : `${counted(count, 'item')} ${name}`;
  });
  const headline = changed
    ? `is at revision ${revision}: ${phrases.join(', ') || 'its findings or positions changed'}.`
    : `is unchanged at revision ${revision}.`;
  const { errors, warnings } = json.findings;
  const { project: tracked, branch } = parseSlug(project);
  return {
    json,
    text: () => [
      `${style.strong(printable(project))} ${headline}`,
      ...(branch === undefined
        ? []
        : [printable(`This is the view of ${branch}. "${tracked}" itself did not move.`)]),
      ...(revision === 1 && changed
        ? table(
            Object.entries(json.kinds).map(([kind, count]) => [String(count), kind]),
            { right: [0], indent: '  ' },
          )
        : []),
      ...json.unreadable.map(
        ({ message, source }) => `${style.bad('✗')} ${placeText(source)}  ${printable(message)}`,
      ),
      ...json.notices.map(({ message, fix }) => printable(`Note: ${message} ${fix}`)),
      ...(errors + warnings > 0
        ? [`${counted(errors, 'error')} and ${counted(warnings, 'warning')}. \`trk audit\` lists them.`]
        : []),
    ],
  };
}
