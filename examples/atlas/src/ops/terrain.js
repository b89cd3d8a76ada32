// [[ticket:T-011]]. A grid is a list of rows, north first, and null is a cell with no data.
const degrees = (radians) => (radians * 180) / Math.PI;

function fromGradient(grid, cellSize, measure) {
  return grid.map((row, y) =>
    row.map((_, x) => {
      const around = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => grid[y + dy]?.[x + dx] ?? null));
      if (around.includes(null)) return null;
      const [nw, n, ne, w, , e, sw, s, se] = around;
      const east = (ne + 2 * e + se - nw - 2 * w - sw) / (8 * cellSize);
      const north = (nw + 2 * n + ne - sw - 2 * s - se) / (8 * cellSize);
      return measure(east, north);
    }),
  );
}

// [[provides:ops/geo:slope]]
export function slope(grid, cellSize) {
  return fromGradient(grid, cellSize, (east, north) => degrees(Math.atan(Math.hypot(east, north))));
}

// [[provides:ops/geo:aspect]]
export function aspect(grid, cellSize) {
  return fromGradient(grid, cellSize, (east, north) => (degrees(Math.atan2(-east, -north)) + 360) % 360);
}
