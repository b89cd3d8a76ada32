import { randomUUID } from 'node:crypto';
import type { Draft } from '../core/editing/draft.js';
import { TrkError } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import { inProtocol } from '../model/protocol.js';
import { createYielder } from '../model/scheduler.js';
import { commit } from './commit.js';
import type { PrismaClient, Operation as Row } from './prisma/client.js';
import { projectNamed } from './projects.js';
import { mutationTransaction, withoutKey } from './receipts.js';
import type { Store } from './store.js';

export type OperationStatus = 'PENDING' | 'IN_PROGRESS' | 'COMPLETED' | 'FAILED' | 'CANCELLED';

export interface Operation extends Omit<Row, 'status' | 'outcome'> {
  readonly status: OperationStatus;
  readonly outcome: {
    readonly revision?: number;
    readonly result?: JsonObject;
    readonly error?: JsonObject;
  } | null;
}

export interface OperationRequest {
  readonly project: string;
  readonly actor: string;
  readonly summary: string;
  /** How many times `edit` will yield. */
  readonly total: number;
  /** Makes the change, and yields after each step. What it returns is kept as the result. */
  edit(draft: Draft): Iterator<unknown, JsonObject | undefined>;
  /** What a client is told of a failure: a `message`, a `code`, and any details. */
  present(error: unknown): JsonObject & { readonly message: string };
}

const UNFINISHED = ['PENDING', 'IN_PROGRESS'];
/** How often it says how far it is, in milliseconds. */
const REPORT_EVERY = 250;
/** An operation that has been silent for this long has lost its server, and its transaction with it. */
const SILENCE = 120_000;
const KEPT_FOR = 7 * 24 * 3600_000;
/** Each holds a writer's connection, and some of those have to be left for everything else. */
const MAX_RUNNING = 2;

const running = new WeakMap<Store['writers'], number>();

/** Starts a commit and does not wait for it. It is still one commit: cancelled or failed, it changes nothing. */
export async function startOperation(store: Store, request: OperationRequest): Promise<Operation> {
  const { id: projectId } = await projectNamed(store, request.project);
  let leave = (): void => undefined;
  try {
    const operation = await mutationTransaction(
      store,
      (client) => {
        // In the transaction, so that a retry waits for its original and does not compete with it for a place.
        leave = takePlace(store);
        return store.prismaOn(client, (prisma) => addOperation(prisma, projectId, request.total));
      },
      { pool: store.readers },
    );
    // If not even its failure can be recorded, it is reported as failed once it has been silent for long enough.
    void run(withoutKey(store), operation, request)
      .catch(() => undefined)
      .finally(leave);
    return operation;
  } catch (error) {
    leave();
    throw error;
  }
}

/** Counts one more operation as running, until the function that it gives is called. */
function takePlace({ writers }: Store): () => void {
  const count = (change: number): void => void running.set(writers, (running.get(writers) ?? 0) + change);
  if ((running.get(writers) ?? 0) >= MAX_RUNNING) {
    throw new TrkError(
      'CAPACITY_EXCEEDED',
      `This server runs ${MAX_RUNNING} operations at a time. Try again when one has ended.`,
    );
  }
  count(1);
  return () => count(-1);
}

async function addOperation(prisma: PrismaClient, projectId: number, total: number): Promise<Operation> {
  const now = new Date();
  await prisma.operation.deleteMany({ where: { projectId, updatedAt: { lt: new Date(+now - KEPT_FOR) } } });
  const progress = { status: 'PENDING', done: 0, total, message: 'Waiting for the project.' };
  const data = { projectId, id: randomUUID(), ...progress, startedAt: now, updatedAt: now };
  return (await prisma.operation.create({ data })) as Operation;
}

async function run(store: Store, { projectId, id }: Operation, request: OperationRequest): Promise<void> {
  const record = async (
    data: {
      status?: OperationStatus;
      done?: number;
      message?: string;
      outcome?: JsonObject;
    },
    prisma = store.prisma,
  ): Promise<boolean> => {
    const where = { projectId, id, status: { in: UNFINISHED } };
    return (await prisma.operation.updateMany({ where, data: { ...data, updatedAt: new Date() } })).count > 0;
  };
  const stopped = new TrkError('SERVICE_UNAVAILABLE', 'The operation was cancelled.');
  const heartbeat = setInterval(() => void record({}).catch(() => undefined), SILENCE / 4).unref();
  try {
    await commit(store, {
      project: request.project,
      actor: request.actor,
      summarise: () => request.summary,
      async edit(draft) {
        const steps = request.edit(draft);
        const giveWay = createYielder();
        for (let done = 0, reported = 0; ; done++) {
          if (Date.now() - reported >= REPORT_EVERY) {
            const message = `${done} of ${request.total} steps are done.`;
            if (!(await record({ status: 'IN_PROGRESS', done, message }))) throw stopped;
            reported = Date.now();
          }
          await giveWay();
          const step = steps.next();
          if (step.done) return step.value;
        }
      },
      // In the commit's own transaction, so an operation is completed exactly if its commit was made.
      async finish({ graph: { revision }, result }, client) {
        const completed = {
          status: 'COMPLETED' as const,
          done: request.total,
          message: `Done, at revision ${revision}.`,
          outcome: JSON.parse(storable({ revision, result })) as JsonObject,
        };
        if (!(await store.prismaOn(client, (prisma) => record(completed, prisma)))) throw stopped;
      },
    });
  } catch (fault) {
    const error = request.present(fault);
    const kept = JSON.parse(storable(error)) as typeof error;
    await record({ status: 'FAILED', message: kept.message, outcome: { error: kept } });
  } finally {
    clearInterval(heartbeat);
  }
}

/** An outcome may quote the very text that could not be stored. */
function storable(outcome: object): string {
  return JSON.stringify(outcome, (_, value: unknown) =>
    typeof value === 'string' ? value.toWellFormed().replaceAll('\0', '\\0') : value,
  );
}

export async function operationNamed(store: Store, projectId: number, id: string): Promise<Operation | null> {
  if (!/^[\w-]+$/.test(id)) return null;
  const silent = {
    projectId,
    id,
    status: { in: UNFINISHED },
    updatedAt: { lt: new Date(Date.now() - SILENCE) },
  };
  const message = 'Its server stopped. Nothing was changed.';
  const outcome = { error: { code: 'SERVICE_UNAVAILABLE', ...inProtocol('SERVICE_UNAVAILABLE'), message } };
  await store.prisma.operation.updateMany({ where: silent, data: { status: 'FAILED', message, outcome } });
  return (await store.prisma.operation.findFirst({ where: { projectId, id } })) as Operation | null;
}

/** One that has already ended stays as it is. */
export async function cancelOperation(store: Store, slug: string, id: string): Promise<Operation> {
  const { id: projectId } = await projectNamed(store, slug);
  const absent = new TrkError('NOT_FOUND', `Project "${slug}" has no operation ${id}.`);
  if (!(await operationNamed(store, projectId, id))) throw absent;
  return mutationTransaction(
    store,
    (client) =>
      store.prismaOn(client, async (prisma) => {
        await prisma.operation.updateMany({
          where: { projectId, id, status: { in: UNFINISHED } },
          data: { status: 'CANCELLED', message: 'Cancelled. Nothing was changed.', updatedAt: new Date() },
        });
        const operation = await prisma.operation.findFirst({ where: { projectId, id } });
        if (!operation) throw absent;
        return operation as Operation;
      }),
    { pool: store.readers },
  );
}

/** By the pace so far. Null unless it is under way. */
export function estimatedEnd({ status, done, total, startedAt, updatedAt }: Operation): number | null {
  return status === 'IN_PROGRESS' && done > 0
    ? Math.round(+startedAt + ((+updatedAt - +startedAt) * total) / done)
    : null;
}
