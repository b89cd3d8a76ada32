import type { Guidance, GuidanceStep } from '../../../features/delivery/guidance.js';
import { builder } from '../../builder.js';

const StepRef = builder.objectRef<GuidanceStep>('GuidanceStep').implement({
  description: 'Something to do.',
  fields: (t) => ({
    command: t.exposeString('command', { description: 'A `trk` command that runs as printed.' }),
  }),
});

export const GuidanceRef = builder.objectRef<Guidance>('Guidance').implement({
  description: 'The one thing to do now. Exactly one of the two steps is present.',
  fields: (t) => ({
    nextStep: t.field({
      type: StepRef,
      nullable: true,
      description: 'What takes the work onward.',
      resolve: ({ nextStep }) => nextStep,
    }),
    recoveryStep: t.field({
      type: StepRef,
      nullable: true,
      description: 'What gets round a refusal or a block.',
      resolve: ({ recoveryStep }) => recoveryStep,
    }),
  }),
});
