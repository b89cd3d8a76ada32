import { fieldProblems } from '../model/fields.js';
import { CHECKS, type Check } from '../model/finding.js';
import type { Json } from '../model/json.js';
import { kindOf } from '../model/keys.js';
import type { Kind } from '../model/kinds.js';
import type { LinkType } from '../model/link.js';
import { foldStatus, knownPhase, type Phase } from '../model/phases.js';
import type { Reading, StatedFinding, StatedItem, StatedLink, StatedRun } from '../model/reading.js';
import type { Config } from './config.js';
import { decode } from './text/decode.js';
import { parseMarkdown, type Markdown } from './text/markdown.js';
import { Properties, type Complain } from './text/properties.js';
import { parseYaml, type Value } from './text/yaml.js';

/** The contents of a repository's files. Either method throws `Unreadable` when the file is. */
export interface Contents {
  bytes(path: string): Buffer;
  sha256(path: string): string;
}

export interface NewItem extends Omit<StatedItem, 'fields'> {
  /** Entries that are undefined or null are left out. */
  readonly fields?: Readonly<Record<string, Json | undefined>>;
  /** Where a field or the status is written, for a finding about it. */
  readonly lineOf?: (name: string) => number | undefined;
}

export type LinkMarks = Pick<StatedLink, 'inferred' | 'stamp'>;

/** A file being read: where a reader gets its text, and where it puts what the file says. */
export class SourceFile {
  readonly #items = new Map<string, StatedItem>();
  readonly #repeats = new Map<string, number>();
  readonly #links = new Map<string, StatedLink>();
  readonly #runs: StatedRun[] = [];
  readonly #findings: StatedFinding[] = [];

  constructor(
    readonly path: string,
    readonly config: Config,
    private readonly contents: Contents,
  ) {}

  /** Another file, which the job must list under `consults`. What is said about it is thrown away. */
  consult(path: string): SourceFile {
    return new SourceFile(path, this.config, this.contents);
  }

  bytes(): Buffer {
    return this.contents.bytes(this.path);
  }

  sha256(): string {
    return this.contents.sha256(this.path);
  }

  text(): string {
    const { text, guessedAt } = decode(this.bytes());
    if (guessedAt !== undefined) {
      const message = `${this.path} is not valid UTF-8, so it was read as Windows-1252.`;
      this.report('ASSUMED_ENCODING', guessedAt, message, 'Save it as UTF-8.');
    }
    return text;
  }

  markdown(): Markdown {
    const markdown = parseMarkdown(this.text());
    if (markdown.unclosed) {
      const { text, line } = markdown.unclosed;
      this.report(
        'UNCLOSED_BLOCK',
        line,
        `This ${text} is never closed, so nothing after it was read.`,
        'Close it.',
      );
    }
    return markdown;
  }

  yaml(): Value {
    return parseYaml(this.text());
  }

  properties(value: Value): Properties {
    return new Properties(value, this.complain);
  }

  readonly complain: Complain = (line, problem) => {
    this.report('INVALID_VALUE', line, `${problem}.`, 'Correct the value. Until then it is left out.');
  };

  /** Gives the item's key, which has a number added if this file has already used it. */
  item({ lineOf, ...item }: NewItem): string {
    const key = this.#unusedKey(item);
    const kind = kindOf(key) as Kind;
    const given = Object.entries(item.fields ?? {}).filter(
      ([, value]) => value !== undefined && value !== null,
    );
    const fields = new Map(given as [string, Json][]);
    for (const { field, message } of fieldProblems(kind, Object.fromEntries(fields))) {
      this.complain(lineOf?.(field) ?? item.line, message);
      fields.delete(field);
    }
    const phase = item.phase ?? this.#phaseOf(key, item.status, lineOf?.('status') ?? item.line);
    const title = item.title.trim() || key.slice(kind.length + 1);
    this.#items.set(key, { ...item, key, title, phase, fields: Object.fromEntries(fields) });
    return key;
  }

  link(from: string, type: LinkType, to: string, line: number, marks?: LinkMarks): void {
    const identity = `${from}\n${type}\n${to}`;
    if (!this.#links.has(identity)) this.#links.set(identity, { type, from, to, line, ...marks });
  }

  run(run: StatedRun): void {
    this.#runs.push(run);
  }

  report(check: Check, line: number, message: string, fix: string, key?: string): void {
    this.#findings.push({ check, severity: CHECKS[check].severity, line, message, fix, key });
  }

  reading(): Reading {
    const [items, links] = [[...this.#items.values()], [...this.#links.values()]];
    return { items, links, runs: this.#runs, findings: this.#findings };
  }

  #unusedKey({ key, line }: NewItem): string {
    const first = this.#items.get(key);
    if (!first) return key;
    let count = this.#repeats.get(key) ?? 1;
    while (this.#items.has(`${key}@${++count}`));
    this.#repeats.set(key, count);
    const places = `${this.path}:${first.line} and ${this.path}:${line}`;
    const message = `Both ${places} define ${key}. The second is kept as ${key}@${count}.`;
    this.report('DUPLICATE_KEY', line, message, 'Give one of them another id.', `${key}@${count}`);
    return `${key}@${count}`;
  }

  #phaseOf(key: string, status: string | null | undefined, line: number): Phase | undefined {
    if (!status) return undefined;
    const { statuses } = this.config;
    const folded = foldStatus(status);
    const phase = Object.hasOwn(statuses, folded) ? statuses[folded] : knownPhase(status);
    if (!phase) {
      const fix = 'Use a usual status, or map this one to a phase under `statuses` in trk.yaml.';
      this.report(
        'UNKNOWN_STATUS',
        line,
        `The status "${status}" is not known, so it counts as open.`,
        fix,
        key,
      );
    }
    return phase;
  }
}
