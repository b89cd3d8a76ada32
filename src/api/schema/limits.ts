import { FILE_LIMITS, SERVER_LIMITS } from '../../model/limits.js';
import { builder } from '../builder.js';
import { MAX_PAGE_SIZE } from '../paging.js';
import { ServerInfoRef } from './vocabulary.js';

const ALL = {
  ...SERVER_LIMITS,
  ...FILE_LIMITS,
  pageSize: { value: MAX_PAGE_SIZE, meaning: 'The members of one page.' },
};

const LimitsRef = builder.objectRef<Readonly<Partial<Record<string, number>>>>('Limits').implement({
  description: 'The most that this server takes, on every transport. Past one, it refuses with a code.',
  fields: (t) =>
    Object.fromEntries(
      Object.entries(ALL).map(([name, { value, meaning }]) => [
        name,
        t.float({ description: meaning, resolve: (set) => set[name] ?? value }),
      ]),
    ),
});

builder.objectField(ServerInfoRef, 'limits', (t) =>
  t.field({ type: LimitsRef, description: 'Its limits.', resolve: (_, __, { limits }) => limits }),
);
