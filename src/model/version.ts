import { packageFile } from './package-file.js';
import { readFileSync } from 'node:fs';

const manifest = readFileSync(packageFile('package.json'), 'utf8');

export const VERSION = (JSON.parse(manifest) as { version: string }).version;
