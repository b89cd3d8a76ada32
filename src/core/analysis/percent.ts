export interface Ratio {
  readonly met: number;
  readonly total: number;
}

/** Rounded down in whole numbers, since 29 / 100 * 100 is below 29 in floating point. */
export function percentOf(part: number, total: number): number | null {
  return total === 0 ? null : (part * 100 - ((part * 100) % total)) / total;
}

/** The mean of the ratios, summed as exact fractions and rounded down once. */
export function meanPercent(ratios: readonly Ratio[]): number | null {
  if (ratios.length === 0) return null;
  let [numerator, denominator] = [0n, 1n];
  for (const { met, total } of ratios) {
    numerator = numerator * BigInt(total) + BigInt(met) * denominator;
    denominator *= BigInt(total);
  }
  return Number((numerator * 100n) / (denominator * BigInt(ratios.length)));
}
