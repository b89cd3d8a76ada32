#!/usr/bin/env node
import { systemCodeOf } from '../model/errors.js';
import { loadChunk } from './bundle.js';
import type * as Program from './program.js';

// `trk audit | head` closes the pipe early. That is no fault, and must not hide a gate's verdict.
process.stdout.on('error', (error) => {
  if (systemCodeOf(error) !== 'EPIPE') throw error;
});

await (loadChunk('program.cjs') as typeof Program).runCommandLine(process.argv.slice(2));
