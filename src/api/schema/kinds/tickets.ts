import { isProperlyClosed } from '../../../core/analysis/closing.js';
import { directProofs, ticketProofs } from '../../../core/analysis/proofs.js';
import { isJsonList } from '../../../model/json.js';
import { builder } from '../../builder.js';
import { ProjectRef } from '../refs.js';
import { defineKind, inward, outward, type Relation } from './define.js';

const proofsOfTicket: Relation = (graph, ticket) => ticketProofs(graph, ticket).map(({ item }) => item);

defineKind('ticket', 'A piece of work: a story, a task or a bug.', ({ t, text, one, many }) => ({
  priority: text('priority', 'As written.'),
  criteria: many('criterion', inward('part_of'), 'Its acceptance criteria, in order.'),
  requirements: many('requirement', outward('implements', 'addresses'), 'The requirements that it cites.'),
  code: many('code', proofsOfTicket, 'The code behind it or its criteria.'),
  tests: many('test', proofsOfTicket, 'The tests behind it or its criteria.'),
  evidence: many('evidence', proofsOfTicket, 'The evidence behind it or its criteria.'),
  dependsOn: many('ticket', outward('depends_on'), 'The tickets that have to be finished first.'),
  milestone: one('milestone', inward('includes'), 'The milestone that includes it.'),
  voyage: one('voyage', inward('includes'), 'The voyage that includes it.'),
  properlyClosed: t.boolean({
    description: 'Whether it is done, and has code and a test, or intact evidence.',
    resolve: ({ graph, item }) => isProperlyClosed(graph, item),
  }),
}));

defineKind('criterion', 'One condition for accepting a ticket.', ({ t, text, flag, one, many }) => ({
  checked: flag('checked', 'Whether its box is ticked.'),
  labels: t.stringList({
    description: 'Its Keel labels, such as `SRS-02/AC-01`.',
    resolve: ({ item: { fields } }) =>
      (isJsonList(fields.labels) ? fields.labels : []).filter((label) => typeof label === 'string'),
  }),
  verify: text('verify', 'How it is to be proved: a command, or `manual`. A sync never runs it.'),
  ticket: one('ticket', outward('part_of'), 'The ticket that it belongs to.'),
  requirements: many('requirement', outward('implements'), 'The requirements that it cites.'),
  proofs: many(
    'any',
    (graph, { key }) => directProofs(graph, key).map(({ item }) => item),
    'The code, tests and evidence behind it.',
  ),
}));

builder.objectField(ProjectRef, 'properlyClosedTickets', (t) =>
  t.int({
    description: 'How many done tickets have code and a test, or intact evidence. The others are findings.',
    resolve: (project) =>
      project
        .graph()
        .then((graph) => graph.items('ticket').filter((each) => isProperlyClosed(graph, each)).length),
  }),
);
