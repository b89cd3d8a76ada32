import type { Confirmation, FileHistory, Rename } from './file-report.js';
import type { Severity } from './finding.js';
import type { JsonObject } from './json.js';
import type { Phase } from './phases.js';
import type { StatedSemantics } from './semantics.js';

export interface StatedItem {
  readonly key: string;
  readonly title: string;
  readonly line: number;
  readonly status?: string | null;
  /** Overrides the phase that the status usually maps to. */
  readonly phase?: Phase | null;
  readonly body?: string | null;
  readonly fields?: JsonObject | null;
  /** Absent from the clients of releases that had none. */
  readonly semantics?: StatedSemantics | null;
}

/** Both ends are references: a file is read alone, and only the whole graph can say what they name. */
export interface StatedLink {
  readonly type: string;
  readonly from: string;
  readonly to: string;
  readonly line: number;
  /** As in `Origin`. */
  readonly inferred?: boolean | null;
  readonly history?: boolean | null;
  readonly symbol?: string | null;
  readonly stamp?: string | null;
  readonly label?: string | null;
}

export interface StatedRun {
  readonly subject: string;
  readonly at: Date;
  readonly metrics: JsonObject;
  readonly definition?: string | null;
  readonly failures?: readonly string[] | null;
  /** For a test file: `CaseResults`, which a sync checks. */
  readonly cases?: JsonObject | null;
}

export interface StatedFinding {
  readonly check: string;
  readonly severity: Severity;
  readonly message: string;
  readonly line: number;
  readonly fix?: string | null;
  readonly key?: string | null;
}

/** Everything that one file says. */
export interface Reading {
  readonly items: readonly StatedItem[];
  readonly links: readonly StatedLink[];
  readonly runs: readonly StatedRun[];
  readonly findings: readonly StatedFinding[];
  readonly confirmations?: readonly Confirmation[] | null;
  readonly renames?: readonly Rename[] | null;
  readonly history?: FileHistory | null;
}

export interface FileReading extends Reading {
  readonly path: string;
  /** Changes whenever reading the file again could give another result. */
  readonly fingerprint: string;
  /** When true only the findings count, and what the file said before is kept. */
  readonly unreadable: boolean;
  /** When true the links and renames that it stated before are kept, and these are added to them. */
  readonly partial?: boolean | null;
}
