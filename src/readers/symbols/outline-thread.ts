// Parses source files for `threads.ts`, and answers in the order in which it was asked.
import { parentPort } from 'node:worker_threads';
import { outlineOf } from './scope.js';

let lastInLine = Promise.resolve();
parentPort?.on('message', (request: Parameters<typeof outlineOf>) => {
  lastInLine = lastInLine.then(async () => parentPort?.postMessage(await outlineOf(...request)));
});
