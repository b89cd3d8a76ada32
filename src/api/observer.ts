import { getOperationAST, type ExecutionArgs, type ExecutionResult } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { pino, type DestinationStream, type LevelWithSilent } from 'pino';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { messageOf } from '../model/errors.js';
import type { Connection } from './access/caller.js';
import type { Context } from './builder.js';
import { presentError, type FaultLog } from './errors.js';

export interface LogOptions {
  /** `info` has a line for each operation, `warn` for requests that are refused, and `error` for faults only. */
  readonly level: LevelWithSilent;
  readonly destination: DestinationStream;
}

/** A server's log and metrics. Neither is ever given a header, a variable or a document, so neither holds a secret. */
export interface Observer {
  readonly plugin: Plugin<Context>;
  readonly onFault: FaultLog;
  refused(connection: Connection, code: string): void;
  metrics(subscriptions: number): Promise<{ type: string; text: string }>;
  /** Resolves when no query or mutation is running. */
  idle(): Promise<void>;
}

export function createObserver({ level, destination }: LogOptions): Observer {
  const log = pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (name) => ({ level: name }) },
    },
    destination,
  );
  const registers = [new Registry()] as [Registry];
  const labelNames = ['type', 'code'] as const;
  const operations = new Counter({
    name: 'trk_operations_total',
    help: 'Operations, by type and by OK or their first error.',
    labelNames,
    registers,
  });
  const refusals = new Counter({
    name: 'trk_refusals_total',
    help: 'Requests that were refused before they ran.',
    labelNames: ['code'],
    registers,
  });
  const seconds = new Histogram({
    name: 'trk_operation_seconds',
    help: 'How long operations took.',
    labelNames: ['type'],
    registers,
  });
  const open = new Gauge({ name: 'trk_subscriptions', help: 'Open subscriptions.', registers });
  let collecting = false;
  const running = new Set<Promise<unknown>>();

  const onFault: FaultLog = (incident, fault) =>
    log.error({ incident, stack: fault instanceof Error ? fault.stack : messageOf(fault) }, 'fault');
  const record = (
    { document, operationName, contextValue }: ExecutionArgs,
    { errors }: ExecutionResult,
    milliseconds: number,
  ): void => {
    const { actor, token, connection } = (contextValue as Context).caller;
    const operation = getOperationAST(document, operationName);
    const type = operation?.operation ?? 'unknown';
    const { code = 'OK', incident } = errors?.[0] ? presentError(errors[0], onFault).extensions : {};
    operations.inc({ type, code: code as string });
    seconds.observe({ type }, milliseconds / 1000);
    const facts = {
      requestId: connection?.id,
      actor,
      tokenId: token?.id,
      type,
      name: operation?.name?.value,
      code,
      incident,
    };
    log[incident === undefined ? 'info' : 'error'](
      { ...facts, milliseconds: Math.round(milliseconds) },
      'operation',
    );
  };
  /** A mistyped document is no cause for a warning. */
  const recordInvalid = ({ caller }: Partial<Context>, code: string): void => {
    refusals.inc({ code });
    log.info(
      { requestId: caller?.connection?.id, actor: caller?.actor, tokenId: caller?.token?.id, code },
      'refused',
    );
  };

  return {
    plugin: {
      onParse:
        () =>
        ({ context, result }) => {
          if (result instanceof Error)
            recordInvalid(context, String(presentError(result, onFault).extensions.code));
        },
      onValidate:
        () =>
        ({ context, valid }) => {
          if (!valid) recordInvalid(context, 'GRAPHQL_VALIDATION_FAILED');
        },
      onExecute({ args, executeFn, setExecuteFn }) {
        const started = performance.now();
        setExecuteFn((given: ExecutionArgs) => {
          const work = Promise.resolve(executeFn(given) as unknown);
          running.add(work);
          return work.finally(() => running.delete(work));
        });
        return {
          onExecuteDone: ({ result }) => record(args, result as ExecutionResult, performance.now() - started),
        };
      },
      onSubscribe({ args }) {
        const started = performance.now();
        return {
          onSubscribeResult: ({ result }) =>
            record(args, result as ExecutionResult, performance.now() - started),
        };
      },
    },
    onFault,
    refused({ id, address }, code) {
      refusals.inc({ code });
      log.warn({ requestId: id, address, code }, 'refused');
    },
    async metrics(subscriptions) {
      // The process's own metrics keep a monitor running, which is started only once somebody wants them.
      if (!collecting) collectDefaultMetrics({ register: registers[0] });
      collecting = true;
      open.set(subscriptions);
      return { type: registers[0].contentType, text: await registers[0].metrics() };
    },
    async idle() {
      while (running.size > 0) await Promise.allSettled(running);
    },
  };
}
