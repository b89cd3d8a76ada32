import { integrityOf, type Integrity } from '../../../core/analysis/proofs.js';
import { placeOf, shortfallOfCapability } from '../../../core/analysis/readiness.js';
import { builder, described } from '../../builder.js';
import { RunRef } from '../refs.js';
import { latestRun } from '../status/run.js';
import { defineKind, inward, outward } from './define.js';

defineKind('code', 'A source file. Its name is its path.', ({ many }) => ({
  tickets: many(
    'ticket',
    outward('implements'),
    'The tickets that it carries out. With none it is an orphan.',
  ),
  requirements: many('requirement', outward('implements'), 'The requirements that it is linked to directly.'),
  provides: many('capability', outward('provides'), 'The capabilities that it supplies.'),
}));

defineKind('test', 'A test file. Its name is its path.', ({ t, many }) => ({
  verifies: many('any', outward('verifies'), 'What it is a test of.'),
  latestRun: t.field({
    type: RunRef,
    nullable: true,
    description: 'Its last result, if it has one.',
    resolve: latestRun,
  }),
}));

const IntegrityEnum = builder.enumType('Integrity', {
  description: 'Whether evidence is still what was recorded.',
  values: described<Integrity>({
    INTACT: 'It matches its recorded hash.',
    CHANGED: 'It does not match. What it stands behind is FAILING.',
    MISSING: 'A hash is recorded, but the file is gone. What it stands behind is FAILING.',
    UNRECORDED: 'No hash is recorded, so it proves nothing.',
  }),
});

defineKind(
  'evidence',
  'A record that something was checked, such as the log of a test run.',
  ({ t, text, many }) => ({
    sha256: text('sha256', 'The hash of the file as it is.'),
    recordedSha256: text('recorded_sha256', 'The hash that was recorded when it was made.'),
    integrity: t.field({
      type: IntegrityEnum,
      description: 'How those compare.',
      resolve: ({ item }) => integrityOf(item),
    }),
    verifies: many('any', outward('verifies'), 'What it is evidence of.'),
  }),
);

defineKind(
  'capability',
  'Something that the product can do, and that use cases may require.',
  ({ t, many }) => ({
    category: t.string({
      description: 'The part of its name before the slash.',
      resolve: ({ item }) => placeOf(item.key).category,
    }),
    met: t.boolean({
      description: 'Whether it is provided, and no test of it last failed.',
      resolve: ({ graph, item }) => shortfallOfCapability(graph, item) === null,
    }),
    providers: many('code', inward('provides'), 'The code that supplies it.'),
    tests: many('test', inward('verifies'), 'The tests of it.'),
    useCases: many('use_case', inward('requires'), 'The use cases that require it.'),
  }),
);
