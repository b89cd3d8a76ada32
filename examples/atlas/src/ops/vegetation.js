// [[ticket:T-013]]. A band is a list of cells, and null is a cell with no data.

// [[provides:ops/ndvi]]
export function ndvi(nir, red) {
  return nir.map((n, i) =>
    n === null || red[i] === null || n + red[i] === 0 ? null : (n - red[i]) / (n + red[i]),
  );
}

// [[provides:ops/zonal_stats]]
export function zonalMean(band, zones, zone) {
  const values = band.filter((value, i) => value !== null && zones[i] === zone);
  return values.length === 0 ? null : values.reduce((a, b) => a + b) / values.length;
}

// [[provides:ops/temporal_composite]]. The greenest value is the least likely to be a cloud.
export function composite(bands) {
  return bands[0].map((_, i) => {
    const values = bands.map((band) => band[i]).filter((value) => value !== null);
    return values.length === 0 ? null : Math.max(...values);
  });
}
