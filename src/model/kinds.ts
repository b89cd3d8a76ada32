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
export type Kind = (typeof LAYERS)[Layer]['kinds'][number];

export const LAYER_NAMES = Object.keys(LAYERS) as Layer[];

const LAYER_OF_KIND = new Map<string, Layer>(
  LAYER_NAMES.flatMap((layer) => LAYERS[layer].kinds.map((kind) => [kind, layer] as const)),
);

export const KINDS = [...LAYER_OF_KIND.keys()] as Kind[];

export function isKind(name: string): name is Kind {
  return LAYER_OF_KIND.has(name);
}

export function kindNamed(name: string): Kind {
  if (isKind(name)) return name;
  throw invalid(`There is no kind "${name}". The kinds are ${KINDS.join(', ')}.`);
}

export function layerOf(kind: Kind): Layer {
  return LAYER_OF_KIND.get(kind) as Layer;
}
