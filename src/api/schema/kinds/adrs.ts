import { successorsOf } from '../../../core/analysis/decisions.js';
import { defineKind, outward } from './define.js';

defineKind('adr', 'A record of a decision, and of why it was taken.', ({ text, one, many }) => ({
  date: text('date', 'The day of the decision, as YYYY-MM-DD.'),
  successor: one('adr', successorsOf, 'The ADR that replaces it. Of several, the first by key.'),
  successors: many('adr', successorsOf, 'All ADRs that replace it.'),
  supersedes: many('adr', outward('supersedes'), 'The ADRs that it replaces.'),
  decides: many('any', outward('decides'), 'The items that it names as decided.'),
}));

defineKind('knowledge', 'Something learned in the course of the work.', ({ text, number, one }) => ({
  category: text('category', 'What sort of lesson it is.'),
  context: text('context', 'When it applies.'),
  insight: text('insight', 'What was learned.'),
  suggestedAction: text('suggested_action', 'What to do next time.'),
  appliesTo: text('applies_to', 'The files or parts that it concerns.'),
  applied: text('applied', 'How it was acted on. Null while it is pending.'),
  score: number('score', 'How much it matters, from 0 to 1, where its author said.'),
  confidence: number('confidence', 'How sure its author was, from 0 to 1, where they said.'),
  ticket: one('ticket', outward('informs'), 'The story in which it was learned.'),
}));

defineKind('note', 'Any other document.', ({ many }) => ({
  mentions: many('any', outward('mentions'), 'The items that it refers to.'),
}));
