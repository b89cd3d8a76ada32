const touches = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

export function search(artifacts, { tag, box, from, to }) {
  return artifacts.filter(
    ({ tags, extent, day }) =>
      (!tag || tags.includes(tag)) &&
      (!box || touches(extent, box)) &&
      (!from || day >= from) &&
      (!to || day <= to),
  );
}
