import { defineKind, inward, outward } from './define.js';

defineKind(
  'market',
  'Who a product is for. Each factor is from 0 to 10, and higher is better.',
  ({ number, many }) => ({
    marketSize: number('market_size', 'How much there is to win.'),
    competitiveDensity: number('competitive_density', 'How open the field is.'),
    fundingMomentum: number('funding_momentum', 'How much money is moving in.'),
    buyerAccessibility: number('buyer_accessibility', 'How easy buyers are to reach.'),
    pricingHeadroom: number('pricing_headroom', 'How much they would pay.'),
    useCases: many('use_case', inward('serves'), 'The use cases that serve it.'),
  }),
);

defineKind('mission', 'A long-running aim, pursued through epics.', ({ many }) => ({
  goals: many('goal', inward('part_of'), 'The goals of its charter.'),
  epics: many('epic', inward('part_of'), 'Its epics.'),
}));

defineKind('goal', 'An outcome that an epic or a mission is after.', ({ text, many }) => ({
  successMetric: text('success_metric', 'How success is measured.'),
  target: text('target', 'What that measure should reach.'),
  verification: text('verification', "How a mission's goal is checked."),
  requirements: many('requirement', inward('serves'), 'The requirements that serve it.'),
}));

defineKind('bearing', 'Research that comes before planning.', ({ many }) => ({
  epics: many('epic', inward('serves'), 'The epics that came of it.'),
}));

defineKind('principle', 'Something that the team believes, and that constrains its work.', ({ many }) => ({
  constrains: many('any', outward('constrains'), 'The items that name it as a constraint.'),
}));
