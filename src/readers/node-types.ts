import type { LinkType } from '../model/link.js';

export type NodeKind = 'requirement' | 'scenario' | 'note';

const TEST = /^(tests?|testcase|tc|verification)$/;
const REQUIREMENT = /req(uirements?)?$|^spec(ification)?$/;
const OTHER =
  /^(impl|implementation|person|team|role|release|milestone|hazard|risk|threat|assumption|decision|dec|adr|doc|document|note|info|comment|term|definition|glossary|msg|message|layer|workflow|workproduct|issue|pr|commit|result|report|run|file|suite)$/;

/**
 * The kind of a node in a tool whose users name their own types. A test that is only described proves nothing, so
 * it is a scenario. A type that is not known is a requirement: leaving it out would flatter the coverage.
 */
export function kindOfNode(type: string): NodeKind {
  const words = type.toLowerCase().split(/[^a-z]+/);
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (has(REQUIREMENT) && !TEST.test(words[0] ?? '')) return 'requirement';
  return has(OTHER) ? 'note' : has(TEST) ? 'scenario' : 'requirement';
}

/** How a node of each kind is linked to the one that it derives from. */
export const LINK_TO_PARENT: Record<NodeKind, LinkType> = {
  requirement: 'refines',
  scenario: 'part_of',
  note: 'references',
};
