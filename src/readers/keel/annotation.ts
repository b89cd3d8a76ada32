/** What `<!-- verify: … -->` says about a criterion. */
export interface Annotation {
  /** `manual`, `llm-judge`, `vhs <tape>` or a shell command. */
  readonly method: string | undefined;
  /** Markers such as `SRS-02:start:end`. */
  readonly phases: readonly string[];
  /** The names of files in the story's EVIDENCE folder. */
  readonly proofs: readonly string[];
}

const PHASE = /^SRS-(NFR-)?\d+(:(start|continues|end)){1,2}$/i;

/** Parts are separated by commas and come in any order. What is left is the method, commas and all. */
export function parseAnnotation(comment: string): Annotation | undefined {
  if (!/^verify:/i.test(comment)) return undefined;
  const method: string[] = [];
  const phases: string[] = [];
  const proofs: string[] = [];
  for (const part of comment.slice('verify:'.length).split(',')) {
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
  return { method: method.join(',').trim() || undefined, phases, proofs: proofs.filter(Boolean) };
}
