import { ancestry } from './provenance.js';

export function removable(artifacts, today) {
  const live = artifacts.filter(({ expires }) => !expires || expires >= today);
  const kept = new Set([...live, ...live.flatMap(ancestry)]);
  return artifacts.filter((artifact) => !kept.has(artifact));
}
