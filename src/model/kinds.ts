import { invalid } from './errors.js';

export const LAYERS = {
  STRATEGY: { question: 'For whom?', kinds: ['market', 'mission', 'goal', 'bearing'] },
  CONSTITUTION: { question: 'What do we believe?', kinds: ['principle'] },
  ROADMAP: { question: 'When?', kinds: ['milestone', 'epic', 'voyage'] },
  SPECS: { question: 'What?', kinds: ['spec', 'requirement', 'scope', 'scenario', 'card'] },
  ADRS: { question: 'Why this way?', kinds: ['adr', 'knowledge', 'note'] },
  TICKETS: { question: 'How?', kinds: ['ticket', 'criterion'] },
  CODE: { question: 'Does it work?', kinds: ['code', 'test', 'evidence', 'capability'] },
  VALIDATION: { question: 'Is it ready?', kinds: ['use_case'] },
  BENCHMARKS: { question: 'How well?', kinds: ['benchmark'] },
} as const;

export type Layer = keyof typeof LAYERS;

/** Types and collections are items too, so they have versions, history and links. They lie in no layer. */
export const STRUCTURE_KINDS = ['item_type', 'collection_type', 'collection'] as const;

export type BuiltInKind = (typeof LAYERS)[Layer]['kinds'][number] | (typeof STRUCTURE_KINDS)[number];

/** A built-in kind, or the name of one of a project's item types. */
export type Kind = BuiltInKind | (string & Record<never, never>);

export const LAYER_NAMES = Object.keys(LAYERS) as Layer[];

const LAYER_OF_KIND = new Map<string, Layer>(
  LAYER_NAMES.flatMap((layer) => LAYERS[layer].kinds.map((kind) => [kind, layer] as const)),
);

export const KINDS = [...LAYER_OF_KIND.keys(), ...STRUCTURE_KINDS] as BuiltInKind[];

const BUILT_IN = new Set<string>(KINDS);

export function isKind(name: string): name is BuiltInKind {
  return BUILT_IN.has(name);
}

export function isStructure(kind: Kind): boolean {
  return isKind(kind) && !LAYER_OF_KIND.has(kind);
}

/** A built-in kind. Where a project's own will do too, use `kindIn`. */
export function kindNamed(name: string): BuiltInKind {
  if (isKind(name)) return name;
  throw invalid(`There is no kind "${name}". The kinds are ${KINDS.join(', ')}.`);
}

export function layerOf(kind: Kind): Layer | undefined {
  return LAYER_OF_KIND.get(kind);
}
