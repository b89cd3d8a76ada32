import type { Markdown, Span } from '../text/markdown.js';
import { within } from '../text/spans.js';

/** What `<!-- verify: … -->` says about a criterion. */
export interface Annotation {
  /** `manual`, `llm-judge`, `vhs <tape>` or a shell command. */
  readonly method: string | undefined;
  /** Markers such as `SRS-02:start:end`. */
  readonly phases: readonly string[];
  /** The names of files in the story's EVIDENCE folder. */
  readonly proofs: readonly string[];
  /** What stands before `verify:`, where the criterion's label may be. */
  readonly lead: string;
}

const PHASE = /^SRS-[A-Z\d-]+(:(start|continues|end)){1,2}$/i;

/** Parts are separated by commas and come in any order. What is left is the method, commas and all. */
export function parseAnnotation(comment: string): Annotation | undefined {
  const start = comment.search(/\bverify:/i);
  if (start < 0) return undefined;
  const method: string[] = [];
  const phases: string[] = [];
  const proofs: string[] = [];
  for (const part of comment.slice(start + 'verify:'.length).split(',')) {
    const text = part.trim();
    if (PHASE.test(text)) phases.push(text);
    else if (/^proof:/i.test(text))
      proofs.push(
        text
          .slice('proof:'.length)
          .trim()
          .replace(/^EVIDENCE\//i, ''),
      );
    else method.push(part);
  }
  return {
    method: method.join(',').trim() || undefined,
    phases,
    proofs: proofs.filter(Boolean),
    lead: comment.slice(0, start),
  };
}

/** All that the annotations within a criterion's lines say. */
export function annotationIn({ comments }: Markdown, span: Span): Annotation {
  const annotations = within(comments, span).flatMap(({ text }) => parseAnnotation(text) ?? []);
  return {
    method: annotations.find(({ method }) => method !== undefined)?.method,
    phases: annotations.flatMap(({ phases }) => phases),
    proofs: annotations.flatMap(({ proofs }) => proofs),
    lead: annotations.map(({ lead }) => lead).join(' '),
  };
}

/** Whether a method has swallowed a marker or a proof, as happens when the commas are left out. */
export function isMalformed(method: string): boolean {
  return /(^|\s)(SRS-[A-Z\d-]+(:(start|continues|end))+|proof: ?\S+)(\s+(SRS-|proof:).*)?$/i.test(method);
}

/** The distinct methods within a criterion's lines. Only one can be run, so more than one is a fault. */
export function methodsIn({ comments }: Markdown, span: Span): Set<string> {
  return new Set(within(comments, span).flatMap(({ text }) => parseAnnotation(text)?.method ?? []));
}
