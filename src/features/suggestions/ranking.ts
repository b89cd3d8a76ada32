import { compareText } from '../../model/lists.js';
import type { Candidate, Signals } from './signals.js';

/** Fitted as docs/suggestions.md says. `touched` alone is set by judgement, since no marked set has features. */
const WEIGHTS: Signals = {
  //W
  words: 3,
  pairs: 2,
  share: 1,
  folder: 1,
  fileName: 1,
  symbol: 1,
  symbolName: 1,
  nameSaid: 1,
  strength: 0,
  size: 1,
  exclusive: 1,
  neighbours: 1,
  touched: 1,
  //W
};
/** How high a file has to score to be as likely as that none is right. */
const NONE_FITS = 8;

const MOST = 5;
const CONFIDENT = 0.7;
/** When even the best scores less, nothing is offered. */
const PLAUSIBLE = 0.02;

export interface Ranked extends Candidate {
  /** From 0 to 1. Those of one requirement and role add up to less than 1. */
  readonly score: number;
  readonly confident: boolean;
}

/** The best few, by a softmax over the candidates and the choice of none. */
export function ranked(candidates: readonly Candidate[]): Ranked[] {
  const names = Object.keys(WEIGHTS) as (keyof Signals)[];
  const odds = candidates.map(({ signals }) =>
    Math.exp(names.reduce((sum, name) => sum + WEIGHTS[name] * signals[name], -NONE_FITS)),
  );
  const total = odds.reduce((sum, each) => sum + each, 1);
  const scored = candidates
    .map((candidate, at) => ({ ...candidate, score: (odds[at] as number) / total }))
    .sort((a, b) => b.score - a.score || compareText(a.source.path, b.source.path));
  if ((scored[0]?.score ?? 0) < PLAUSIBLE) return [];
  return scored.slice(0, MOST).map((each) => ({ ...each, confident: each.score >= CONFIDENT }));
}
