import type { Command } from 'commander';
import { resolve } from 'node:path';
import { ask, graphql, type Client } from '../../client/client.js';
import { withClient } from '../../client/connect.js';
import { showProgress } from '../../client/progress.js';
import { knownProjects, slugFor } from '../../client/projects.js';
import { type Report } from '../../client/report.js';
import { workspaceAround } from '../../client/session.js';
import type { Synced } from '../../client/sync.js';
import { placeText, printable, style } from '../../client/wording.js';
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

export function sync(program: Command): void {
  program
    .command('sync [dir]')
    .description('read a repository, and commit what changed')
    .option('--explain [path]', 'store nothing, and say which reader takes each file, or why none does')
    .action(async (dir: string | undefined, { explain }: { explain?: string | true }, command: Command) => {
      const options = globalsOf(command);
      const { openWorkspace } = await import('../../workspace/workspace.js');
      const workspace = (await workspaceFor(dir, options)) ?? openWorkspace('.');
      if (explain !== undefined) {
        const { explainReport } = await import('./explain.js');
        const path = explain === true ? undefined : explain;
        return printReport(explainReport(workspace, path, options.dir), options.json);
      }
      const result = await withClient(options, async (client) => {
        const project = options.project ?? slugFor(workspace, await knownProjects(client));
        const syncer = await import('../../client/sync.js');
        const synced = await syncer.sync(client, project, workspace, { onProgress: showProgress });
        return syncReport(await summaryOf(client, project, workspace, synced, options.url !== undefined));
      });
      printReport(result, options.json);
    });
}

/** A folder that is named is taken as the root. Without one, the project around the working folder is. */
export async function workspaceFor(
  dir: string | undefined,
  options: GlobalOptions,
): Promise<Workspace | undefined> {
  if (dir === undefined) return workspaceAround(options);
  return (await import('../../workspace/workspace.js')).openWorkspace(resolve(options.dir ?? '.', dir));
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
  return {
    json,
    text: () => [
      `${style.strong(project)} ${headline}`,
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
