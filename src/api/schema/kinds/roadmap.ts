import { defineKind, inward, outward } from './define.js';

defineKind('milestone', 'A point on the roadmap.', ({ text, many }) => ({
  due: text('due', 'The day by which it is due, as YYYY-MM-DD.'),
  after: many('milestone', outward('depends_on'), 'The milestones that come first.'),
  includes: many('any', outward('includes'), 'What it is to deliver.'),
}));

defineKind(
  'epic',
  "A large piece of work, with its own goals. A Keel epic's status follows from its voyages.",
  ({ one, many }) => ({
    mission: one('mission', outward('part_of'), 'The mission that it belongs to.'),
    spec: one('spec', inward('part_of'), 'Its product requirements.'),
    goals: many('goal', inward('part_of'), 'Its goals.'),
    voyages: many('voyage', inward('part_of'), 'Its voyages.'),
  }),
);

defineKind('voyage', 'One stage of an epic, with its own requirements and stories.', ({ one, many }) => ({
  epic: one('epic', outward('part_of'), 'The epic that it belongs to.'),
  spec: one('spec', inward('part_of'), 'Its software requirements.'),
  tickets: many('ticket', outward('includes'), 'Its stories.'),
}));
