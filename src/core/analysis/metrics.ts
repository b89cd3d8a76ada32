/** One place at which both the output and the reference have a value. Text is a class, such as "forest". */
export interface Sample {
  readonly output: number | string;
  readonly reference: number | string;
}

type Pairs = readonly (readonly [number, number])[];

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
const errorsOf = (pairs: Pairs): number[] => pairs.map(([output, reference]) => Math.abs(output - reference));

function correlation(pairs: Pairs): number {
  const [meanX, meanY] = [mean(pairs.map(([x]) => x)), mean(pairs.map(([, y]) => y))];
  const spread = (of: (dx: number, dy: number) => number): number =>
    mean(pairs.map(([x, y]) => of(x - meanX, y - meanY)));
  // A constant series correlates with nothing, though rounding may leave it a trace of variance.
  if ([0, 1].some((side) => pairs.every((pair) => pair[side] === pairs[0]?.[side]))) return NaN;
  return Math.max(
    -1,
    Math.min(
      1,
      spread((dx, dy) => dx * dy) / Math.sqrt(spread((dx) => dx * dx) * spread((_, dy) => dy * dy)),
    ),
  );
}

/**
 * The share of the reference's best sites that are among the output's best. Sites that tie at the output's cut
 * share its last places, so an output that scores everything alike gets only what chance would.
 */
function topSitesOverlap(pairs: Pairs, wanted: number): number {
  const count = Math.min(wanted, pairs.length);
  const cutOf = (side: 0 | 1): number =>
    pairs.map((pair) => pair[side]).sort((a, b) => b - a)[count - 1] ?? NaN;
  const [outputCut, referenceCut] = [cutOf(0), cutOf(1)];
  const [above, tied] = [
    pairs.filter(([output]) => output > outputCut),
    pairs.filter(([output]) => output === outputCut),
  ];
  const good = (sites: Pairs): number => sites.filter(([, reference]) => reference >= referenceCut).length;
  return (good(above) + ((count - above.length) * good(tied)) / tied.length) / count;
}

export const DEFAULT_TOP_SITES = 10;

const numerically =
  (metric: (pairs: Pairs, topSites: number) => number) =>
  (samples: readonly Sample[], topSites: number): number => {
    const pairs = samples.map(({ output, reference }) => [Number(output), Number(reference)] as const);
    return pairs.some((pair) => pair.some(Number.isNaN)) ? NaN : metric(pairs, topSites);
  };

const METRICS: Record<string, (samples: readonly Sample[], topSites: number) => number> = {
  rmse: numerically((pairs) => Math.sqrt(mean(errorsOf(pairs).map((error) => error * error)))),
  max_abs_error: numerically((pairs) => errorsOf(pairs).reduce((a, b) => Math.max(a, b))),
  correlation: numerically(correlation),
  top_sites_overlap: numerically(topSitesOverlap),
  classification_agreement: (samples) =>
    mean(samples.map(({ output, reference }) => Number(output === reference))),
};

export const METRIC_NAMES = Object.keys(METRICS);

/** Null for a metric that is not known, that has nothing to compare, or that comes out as NaN. */
export function metricOf(
  name: string,
  samples: readonly Sample[],
  topSites = DEFAULT_TOP_SITES,
): number | null {
  const value =
    Object.hasOwn(METRICS, name) && samples.length > 0 ? METRICS[name]?.(samples, topSites) : undefined;
  return value !== undefined && Number.isFinite(value) ? Number(value.toPrecision(12)) : null;
}
