// [[ticket:T-012]]

// [[provides:ops/geo:reclassify]]. `classes` are [upper limit, score], in rising order.
export function reclassify(grid, classes) {
  const scoreOf = (value) => classes.find(([limit]) => value < limit)?.[1] ?? 0;
  return grid.map((row) => row.map((value) => (value === null ? null : scoreOf(value))));
}

// [[provides:ops/geo:weighted_overlay]]. `layers` are [grid, weight].
export function weightedOverlay(layers) {
  const total = layers.reduce((sum, [, weight]) => sum + weight, 0);
  if (Math.abs(total - 1) > 1e-9) throw new RangeError(`the weights sum to ${total}, not 1`);
  const cell = (y, x) =>
    layers.some(([grid]) => grid[y][x] === null)
      ? null
      : layers.reduce((sum, [grid, weight]) => sum + grid[y][x] * weight, 0);
  return layers[0][0].map((row, y) => row.map((_, x) => cell(y, x)));
}
