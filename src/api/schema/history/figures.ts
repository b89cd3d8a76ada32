import type { Figures } from '../../../core/analysis/figures.js';
import { percentOf } from '../../../core/analysis/percent.js';
import { TREND_POINTS, trendOf } from '../../../store/figures.js';
import { builder } from '../../builder.js';
import { ProjectRef } from '../refs.js';

const FiguresRef = builder.objectRef<Figures>('Figures').implement({
  description: 'The headline figures of one revision.',
  fields: (t) => ({
    revision: t.exposeInt('revision', { description: 'Which revision.' }),
    requirements: t.exposeInt('requirements', { description: 'How many requirements count.' }),
    covered: t.exposeInt('covered', { description: 'How many of them are covered.' }),
    percent: t.int({
      nullable: true,
      description: 'Coverage, rounded down. Null when there are no requirements.',
      resolve: ({ covered, requirements }) => percentOf(covered, requirements),
    }),
    useCases: t.exposeInt('useCases', { description: 'How many use cases there are.' }),
    ready: t.exposeInt('ready', { description: 'How many of them are ready.' }),
  }),
});

builder.objectField(ProjectRef, 'trend', (t) =>
  t.field({
    type: [FiguresRef],
    description: `The figures of up to ${TREND_POINTS} revisions, oldest first and ending with this one. They are stored at each sync, so a list of projects can ask for them without loading every graph.`,
    resolve: ({ project, revision }, _, { store }) => trendOf(store, project, revision),
  }),
);
