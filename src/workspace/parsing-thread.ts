// One of the threads of a `ParallelParser`. It answers each batch of sources with their outlines, in order.
import { on } from 'node:events';
import { parentPort, type MessagePort } from 'node:worker_threads';
import { parseSource, type SourceText } from '../readers/symbols/parse.js';

const port = parentPort as MessagePort;
for await (const [sources] of on(port, 'message') as AsyncIterable<[SourceText[]]>)
  port.postMessage(await Promise.all(sources.map(parseSource)));
