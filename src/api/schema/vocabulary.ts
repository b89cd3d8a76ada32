import { auditor } from '../../features/index.js';
import { SEVERITIES, type CheckTable } from '../../model/finding.js';
import { LAYER_NAMES, LAYERS, type Layer } from '../../model/kinds.js';
import { LINK_TYPES, ruleOf, type LinkType } from '../../model/link.js';
import { VERSION } from '../../model/version.js';
import { builder, described } from '../builder.js';
import { ProjectRef, type InGraph } from './refs.js';

export const LayerEnum = builder.enumType('Layer', {
  description: 'The nine layers of the graph. Each answers one question.',
  values: described(
    Object.fromEntries(LAYER_NAMES.map((name) => [name, LAYERS[name].question])) as Record<Layer, string>,
  ),
});

export const PhaseEnum = builder.enumType('Phase', {
  description: 'What a status means, whatever its spelling.',
  values: described({
    OPEN: 'Not started, or not decided.',
    ACTIVE: 'Being worked on or reviewed.',
    DONE: 'Finished, or in force.',
    DROPPED: 'Given up, rejected or replaced.',
  }),
});

export const SeverityEnum = builder.enumType('Severity', {
  description: 'How much a finding matters.',
  values: described<(typeof SEVERITIES)[number]>({
    ERROR: 'The graph is broken or cannot be trusted here.',
    WARNING: 'Work has drifted, or something written was left out.',
    INFO: 'Worth knowing. Nothing is wrong.',
  }),
});

export const LayerSummaryRef = builder.objectRef<InGraph<{ layer: Layer }>>('LayerSummary').implement({
  description: 'What a project has in one layer.',
  fields: (t) => ({
    layer: t.expose('layer', { type: LayerEnum, description: 'Which layer this is.' }),
    question: t.string({
      description: 'The question that it answers.',
      resolve: ({ layer }) => LAYERS[layer].question,
    }),
    count: t.int({
      description: 'The number of its items.',
      resolve: ({ graph, layer }) =>
        LAYERS[layer].kinds.reduce((sum, kind) => sum + graph.items(kind).length, 0),
    }),
    kinds: t.field({
      type: [KindCountRef],
      description: 'Each of its kinds, with the number of items.',
      resolve: ({ graph, layer }) =>
        LAYERS[layer].kinds.map((kind) => ({ kind, count: graph.items(kind).length })),
    }),
  }),
});

const KindCountRef = builder.objectRef<{ kind: string; count: number }>('KindCount').implement({
  description: 'How many items of one kind there are.',
  fields: (t) => ({
    kind: t.exposeString('kind', { description: 'The name of the kind.' }),
    count: t.exposeInt('count', { description: 'The number of items.' }),
  }),
});

builder.objectField(ProjectRef, 'layers', (t) =>
  t.field({
    type: [LayerSummaryRef],
    description: 'The nine layers, from strategy to benchmarks.',
    resolve: async (project) => {
      const graph = await project.graph();
      return LAYER_NAMES.map((layer) => ({ graph, layer }));
    },
  }),
);

const LinkEndEnum = builder.enumType('LinkEnd', {
  description: 'One end of a link.',
  values: described({ FROM: 'The subject of the sentence "from type to".', TO: 'Its object.' }),
});

const LinkTypeRef = builder.objectRef<{ name: LinkType }>('LinkType').implement({
  description: 'A type of link.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'As in `Link.type`.' }),
    meaning: t.string({ description: 'What such a link says.', resolve: ({ name }) => ruleOf(name).meaning }),
    upstream: t.field({
      type: LinkEndEnum,
      nullable: true,
      description:
        'The end that is upstream. Null when the type is not lineage, so that no trace follows it.',
      resolve: ({ name }) => ruleOf(name).upstream?.toUpperCase() as 'FROM' | 'TO' | undefined,
    }),
  }),
});

const CheckRef = builder.objectRef<{ name: string } & CheckTable[string]>('Check').implement({
  description: 'Something that trk looks for.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'As in `Finding.check`.' }),
    meaning: t.string({
      description: 'What a finding of it says.',
      resolve: ({ meaning }) => meaning,
    }),
    severity: t.field({
      type: SeverityEnum,
      description: 'The usual severity of its findings.',
      resolve: ({ severity }) => severity,
    }),
  }),
});

export const ServerInfoRef = builder.objectRef<object>('ServerInfo').implement({
  description: 'What this server is, and the words that it knows.',
  fields: (t) => ({
    version: t.string({ description: 'The version of trk.', resolve: () => VERSION }),
    linkTypes: t.field({
      type: [LinkTypeRef],
      description: 'The built-in types of link.',
      resolve: () => (Object.keys(LINK_TYPES) as LinkType[]).map((name) => ({ name })),
    }),
    checks: t.field({
      type: [CheckRef],
      description: 'The built-in checks.',
      resolve: () => Object.entries(auditor.checks).map(([name, check]) => ({ name, ...check })),
    }),
  }),
});

builder.queryField('server', (t) =>
  t.field({ type: ServerInfoRef, description: 'What this server is.', resolve: () => ({}) }),
);
