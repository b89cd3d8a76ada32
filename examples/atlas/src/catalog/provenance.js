export function derive(artifact, op, inputs) {
  return { ...artifact, op, inputs };
}

export function ancestry(artifact) {
  const found = new Set(artifact.inputs);
  for (const ancestor of found) for (const input of ancestor.inputs ?? []) found.add(input);
  return [...found];
}
