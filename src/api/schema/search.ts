import { invalid } from '../../model/errors.js';
import { bodyOf } from '../../store/loaders.js';
import { builder } from '../builder.js';
import { connectionOf, pageArgs } from './connections.js';
import { ItemFilter } from './item-lists.js';
import { selectItems, type FoundItem } from './item-selection.js';
import { ItemRef, ProjectRef } from './refs.js';

type HitView = FoundItem & { readonly text: string };

const SearchHitRef = builder.objectRef<HitView>('SearchHit').implement({
  description: 'An item that a search found.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'The item.', resolve: (hit) => hit }),
    score: t.float({
      resolve: ({ score }) => score ?? 0,
      description: 'From 0 to 1. An item that the text names outright has 1.',
    }),
    snippet: t.string({
      nullable: true,
      description: 'The stretch of its body that fits best, as plain text. Null when it has no body.',
      async resolve({ graph, item, text }, _, { store }) {
        const body = await bodyOf(store.loaders, graph, item);
        return body === null ? null : store.loaders.snippet.load({ body, text });
      },
    }),
  }),
});

const SearchHitConnection = connectionOf<HitView>(SearchHitRef);

builder.objectField(ProjectRef, 'search', (t) =>
  t.field({
    type: SearchHitConnection,
    description:
      'Full-text search of keys, titles and bodies, best first: `items` with `filter.text`, and a score and a snippet for each. Accents and English word endings do not count.',
    args: {
      ...pageArgs(t),
      text: t.arg.string({
        required: true,
        description:
          'Words that must all occur; also `"a phrase"`, `this or that` and `-not`. The last may be unfinished.',
      }),
      filter: t.arg({ type: ItemFilter, description: 'Which items to search.' }),
      framework: t.arg.boolean({
        description: "Whether to search the framework's tree of a knowledge base too.",
      }),
    },
    async resolve(project, { text, framework, filter: given, ...window }, { store }) {
      if (typeof given?.text === 'string')
        throw invalid('Give `search` its words as `text`, not in `filter`.');
      const filter = { ...given, text, framework: framework ?? given?.framework ?? false };
      const sort = [{ field: 'RELEVANCE', descending: true }] as const;
      const page = await selectItems(store, await project.graph(), { ...window, filter, sort });
      const hits = { ...page.slice(), nodes: page.slice().nodes.map((found) => ({ ...found, text })) };
      return { ...page, slice: () => hits };
    },
  }),
);
