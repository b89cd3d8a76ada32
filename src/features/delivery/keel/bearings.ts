import { numberField, type Item } from '../../../model/item.js';

/** The weights of impact, confidence, effort and risk. */
export const SCORING_MODES = {
  CONSTRAINED: [1, 1.5, 2, 1.5],
  GROWTH: [2, 1.5, 1, 1],
  PRODUCT: [1.5, 1, 1.5, 1],
} as const;
export type ScoringMode = keyof typeof SCORING_MODES;

const FACTORS = ['impact', 'confidence', 'effort', 'risk'] as const;

export type BearingScore = Record<(typeof FACTORS)[number], number | null> & {
  readonly value: number | null;
  /** The factors that are absent, or not from 1 to 5. */
  readonly missing: readonly string[];
};

export function scoreOf(bearing: Item, mode: ScoringMode): BearingScore {
  const factors = FACTORS.map((name) => numberField(bearing, name)).map((value) =>
    value !== null && value >= 1 && value <= 5 ? value : null,
  );
  const [impact = null, confidence = null, effort = null, risk = null] = factors;
  const [wImpact, wConfidence, wEffort, wRisk] = SCORING_MODES[mode];
  const value =
    impact && confidence && effort && risk
      ? (impact * wImpact * confidence * wConfidence) / (effort * wEffort + (wRisk * (risk - 1)) / 2)
      : null;
  return {
    impact,
    confidence,
    effort,
    risk,
    value,
    missing: FACTORS.filter((_, at) => factors[at] === null),
  };
}
