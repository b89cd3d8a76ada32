export function addVersion(names, name, id) {
  const ids = names.get(name) ?? [];
  if (ids.at(-1) !== id) names.set(name, [...ids, id]);
  return names.get(name).length;
}

export function resolve(names, name, version) {
  return names.get(name)?.at(version === undefined ? -1 : version - 1);
}
