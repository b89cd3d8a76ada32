const RADIUS = 6378137;

export function toMercator(longitude, latitude) {
  const [x, y] = [longitude, latitude].map((angle) => (angle * Math.PI) / 180);
  return [RADIUS * x, RADIUS * Math.log(Math.tan(Math.PI / 4 + y / 2))];
}
