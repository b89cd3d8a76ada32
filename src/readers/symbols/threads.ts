// Parsing is a fifth of the work of a first sync, so a large one leaves it to another core.
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../model/package-file.js';
import type { Outline } from './outline.js';
import type { outlineOf } from './scope.js';

interface Waiting {
  readonly resolve: (outline: Outline | undefined) => void;
  readonly reject: (error: Error) => void;
}

export interface OutlineThread {
  readonly outlineOf: typeof outlineOf;
  close(): Promise<unknown>;
}

export function startOutlineThread(): OutlineThread {
  const worker = new Worker(packageFile('dist/readers/symbols/outline-thread.js'), { execArgv: [] });
  const waiting = new Map<number, Waiting>();
  let [asked, answered] = [0, 0];
  let fault: Error | undefined;
  worker.on('message', (outline: Outline | undefined) => {
    waiting.get(answered)?.resolve(outline);
    waiting.delete(answered++);
  });
  worker.on('error', (error: Error) => {
    fault = error;
    for (const { reject } of waiting.values()) reject(error);
  });
  return {
    outlineOf: (...request) =>
      new Promise((resolve, reject) => {
        if (fault) return reject(fault);
        waiting.set(asked++, { resolve, reject });
        worker.postMessage(request);
      }),
    close: () => worker.terminate(),
  };
}
