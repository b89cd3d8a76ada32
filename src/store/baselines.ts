import { invalid, TrkError } from '../model/errors.js';
import { listed } from '../model/lists.js';
import { checkedRevision } from './history.js';
import { pruned } from './horizon.js';
import type { Baseline, Project } from './prisma/client.js';
import { noSuchProject } from './projects.js';
import { mutationTransaction } from './receipts.js';
import { revisionOfCommit } from './repositories.js';
import type { Store } from './store.js';
import { lockProject } from './transaction.js';

export type { Baseline };

/** The ways of naming a revision. At most one may be given. */
export interface When {
  readonly at?: number | null;
  readonly asOf?: Date | null;
  readonly baseline?: string | null;
  readonly gitCommit?: string | null;
}

/** Undefined when none is named. */
export async function revisionNamed(
  store: Store,
  project: Project,
  { at, asOf, baseline, gitCommit }: When,
): Promise<number | undefined> {
  if ([at, asOf, baseline, gitCommit].filter((way) => way !== undefined && way !== null).length > 1) {
    throw invalid('Give only one of `at`, `asOf`, `baseline` and `gitCommit`.');
  }
  if (typeof gitCommit === 'string') return revisionOfCommit(store, project, gitCommit);
  if (typeof baseline === 'string') return (await baselineNamed(store, project, baseline)).revision;
  if (!asOf) return at ?? undefined;
  const where = { projectId: project.id, revision: { lte: project.revision }, at: { lte: asOf } };
  const { revision } = (await store.prisma.commit.aggregate({ where, _max: { revision: true } }))._max;
  if (revision === null && project.horizon > (project.parentId === null ? 1 : 0))
    throw pruned(project.slug, project.horizon);
  return revision ?? 0;
}

async function baselineNamed(store: Store, project: Project, name: string): Promise<Baseline> {
  const baselines = await store.loaders.baselines.load(project.id);
  const baseline = baselines.find((each) => each.name === name);
  if (baseline) return baseline;
  const known =
    baselines.length > 0 ? ` It has ${listed(baselines.map((each) => each.name).sort(), 10)}.` : '';
  throw new TrkError(
    'NOT_FOUND',
    `Project "${project.slug}" has no baseline ${JSON.stringify(name)}.${known}`,
  );
}

/** A name never moves: a report that cites it has to stay true. */
export async function createBaseline(
  store: Store,
  project: Project,
  name: string,
  at?: number | null,
): Promise<Baseline> {
  // The CLI takes a revision, a date or a baseline in one option, so a name must not look like either.
  if (!/^[\p{L}\p{N}][\p{L}\p{N}._/+-]{0,99}$/u.test(name) || /^(\d+$|\d{4}-\d\d-\d\d)/.test(name)) {
    throw invalid(
      `${JSON.stringify(name)} cannot name a baseline. Use a word such as v1.2, not a number or a date.`,
    );
  }
  const baseline = { projectId: project.id, name, revision: checkedRevision(project, at) };
  return mutationTransaction(store, async (client) => {
    // The lock holds off a pruning or a deletion, either of which may have come since the project was read.
    const locked = await lockProject(client, project.id, 'SHARE');
    if (!locked) throw noSuchProject(project.slug);
    checkedRevision({ ...project, ...locked }, baseline.revision);
    const created = await store.prismaOn(client, (prisma) =>
      prisma.baseline.createManyAndReturn({ data: baseline, skipDuplicates: true }),
    );
    if (created.length === 0)
      throw new TrkError('ALREADY_EXISTS', `Project "${project.slug}" already has a baseline "${name}".`);
    return baseline;
  });
}

/** Gives the name. */
export async function deleteBaseline(store: Store, project: Project, name: string): Promise<string> {
  await baselineNamed(store, project, name);
  return mutationTransaction(store, async (client) => {
    await store.prismaOn(client, (prisma) =>
      prisma.baseline.deleteMany({ where: { projectId: project.id, name } }),
    );
    return name;
  });
}
