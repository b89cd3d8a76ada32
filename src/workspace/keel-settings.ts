import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { z } from 'zod';
import type { ScoringMode } from '../features/delivery/keel/bearings.js';
import {
  BUILT_IN,
  signalsIn,
  type Bank,
  type Signal,
  type Technique,
} from '../features/delivery/keel/techniques.js';
import { invalid } from '../model/errors.js';
import type { FileWrite } from '../model/file-write.js';
import { decode } from '../readers/text/decode.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { bytesOf } from './repository-files.js';
import { settingIn } from './walk.js';

const FILE = 'keel.toml';

export interface Settings extends Bank {
  readonly mode: ScoringMode;
  /** Where proofs run, when it is not the usual place. */
  readonly directory: string | undefined;
  readonly timeout: number | undefined;
}

const names = z.array(z.string());
// Keel's own entries have further keys, which mean nothing here.
const technique = z.object({
  id: z.string().regex(/^\S+$/),
  command: z.string().optional(),
  default_command: z.string().optional(),
  priority: z.number().int().optional(),
  stacks: names.optional(),
  keywords: names.optional(),
  prerequisites: names.optional(),
});
const SCHEMA = z.object({
  scoring: z.object({ mode: z.enum(['constrained', 'growth', 'product']).optional() }).optional(),
  verification: z
    .strictObject({
      directory: z.string().optional(),
      timeout: z.number().positive().max(86_400).optional(),
      techniques: z
        .strictObject({
          enable: names.optional(),
          disable: names.optional(),
          customize: z.array(technique).optional(),
          custom: z.array(technique).optional(),
        })
        .optional(),
    })
    .optional(),
});

const unusable = (problem: string): Error => invalid(`${FILE} cannot be used: ${problem}.`);

function settingsText(root: string): string {
  try {
    return decode(bytesOf(root, FILE) ?? Buffer.alloc(0)).text;
  } catch (error) {
    throw error instanceof Unreadable ? unusable(error.message) : error;
  }
}

function parsed(text: string): z.infer<typeof SCHEMA> {
  try {
    return SCHEMA.parse(parse(text));
  } catch (error) {
    if (error instanceof TomlError) throw unusable(`line ${error.line}: ${error.message.split('\n')[0]}`);
    if (error instanceof z.ZodError)
      throw unusable(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '));
    throw error;
  }
}

function overlaid(base: Technique, entry: z.infer<typeof technique> | undefined): Technique {
  const { default_command: usual, command = usual ?? base.command, ...rest } = entry ?? {};
  return { ...base, ...rest, command };
}

/** A misspelt technique is refused, since ignoring it would leave on what was meant to be off. */
export function readSettings(root: string): Settings {
  const { scoring, verification } = parsed(settingsText(root));
  const { enable = [], disable = [], customize = [], custom = [] } = verification?.techniques ?? {};
  const blank = { id: '', priority: 50, stacks: [], keywords: [], prerequisites: [], command: null };
  const all = [...BUILT_IN, ...custom.map((entry) => overlaid(blank, entry))];
  const ids = all.map(({ id }) => id);
  const twice = ids.find((id, at) => ids.indexOf(id) !== at);
  if (twice) throw unusable(`the technique "${twice}" is defined twice; change a known one under customize`);
  const unknown = [...enable, ...disable, ...customize.map(({ id }) => id)].find((id) => !ids.includes(id));
  if (unknown !== undefined)
    throw unusable(`there is no technique "${unknown}". The techniques are ${ids.join(', ')}`);
  // One that names no signs by which to detect it is meant for this very project.
  const own = custom
    .filter(({ stacks, keywords, prerequisites }) => !(stacks ?? keywords ?? prerequisites))
    .map(({ id }) => id);
  return {
    mode: (scoring?.mode ?? 'constrained').toUpperCase() as ScoringMode,
    directory: verification?.directory,
    timeout: verification?.timeout,
    techniques: all.map((each) =>
      overlaid(
        each,
        customize.find(({ id }) => id === each.id),
      ),
    ),
    enabled: [...enable, ...own],
    disabled: disable,
  };
}

/** Sets the scoring mode, and keeps the rest of the file as it is written. */
export function withMode(root: string, mode: string): FileWrite {
  const text = settingsText(root);
  const line = `mode = "${mode}"`;
  const header = /^[ \t]*\[scoring\].*$/m;
  const existing = /(^[ \t]*\[scoring\].*\n(?:(?![ \t]*\[).*\n)*?[ \t]*)mode\s*=\s*["']\w*["']/m;
  const content = existing.test(text)
    ? text.replace(existing, `$1${line}`)
    : header.test(text)
      ? text.replace(header, `$&\n${line}`)
      : `${text.trimEnd()}\n\n[scoring]\n${line}\n`.trimStart();
  parsed(content);
  return {
    path: FILE,
    content: bytesOf(root, FILE)?.includes('\r\n') ? content.replaceAll('\n', '\r\n') : content,
  };
}

export function signalsAt(root: string): Signal[] {
  return signalsIn({
    has: (path) => existsSync(join(root, path)),
    text: (path) => settingIn(root, path) ?? '',
  });
}
