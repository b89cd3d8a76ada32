import { defineKind, inward, outward } from './define.js';

defineKind('spec', 'A document that says what to build.', ({ many }) => ({
  requirements: many('requirement', inward('part_of'), 'Its requirements.'),
  useCases: many('use_case', outward('serves'), 'The use cases that it serves.'),
}));

defineKind(
  'requirement',
  'One thing that has to be true: a section of a spec, or a row of one.',
  ({ text, one, many }) => ({
    spec: one('spec', outward('part_of'), 'The spec that holds it.'),
    priority: text('priority', 'As written.'),
    goals: many('goal', outward('serves'), 'The goals that it serves.'),
    refines: many('requirement', outward('refines'), 'The requirements that it spells out.'),
    refinedBy: many('requirement', inward('refines'), 'The requirements that spell it out.'),
    scenarios: many('scenario', inward('part_of'), 'Its scenarios.'),
    tickets: many('ticket', inward('implements', 'addresses'), 'The tickets that cite it.'),
    criteria: many('criterion', inward('implements'), 'The criteria that cite it.'),
  }),
);

defineKind('scope', 'Something that a spec takes on, or rules out.', ({ flag, one, many }) => ({
  inScope: flag('in_scope', 'False when it is ruled out.'),
  spec: one('spec', outward('part_of'), 'The spec that says so.'),
  requirements: many('requirement', inward('serves'), 'The requirements that fall under it.'),
}));

defineKind('scenario', 'An example of a requirement at work.', ({ one }) => ({
  requirement: one('requirement', outward('part_of'), 'The requirement that it illustrates.'),
}));
