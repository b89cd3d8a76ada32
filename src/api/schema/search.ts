import { bodyOf } from '../../store/loaders.js';
import { search, type Hit } from '../../store/search.js';
import { builder } from '../builder.js';
import { pageOf, type Order } from '../paging.js';
import { connectionOf, pageArgs } from './connections.js';
import { ItemFilter, itemTest } from './item-lists.js';
import { ItemRef, ProjectRef, type InGraph } from './refs.js';

type HitView = InGraph<Hit & { readonly text: string }>;

const SearchHitRef = builder.objectRef<HitView>('SearchHit').implement({
  description: 'An item that a search found.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'The item.', resolve: (hit) => hit }),
    score: t.exposeFloat('score', {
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
const BEST_FIRST: Order<Hit> = {
  name: 'hits',
  position: ({ score, item }) => [score, item.key],
  descending: [true],
};

builder.objectField(ProjectRef, 'search', (t) =>
  t.field({
    type: SearchHitConnection,
    description:
      'Full-text search of keys, titles and bodies, best first. Accents and English word endings do not count.',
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
    async resolve(project, args, { store }) {
      const graph = await project.graph();
      const test = itemTest(graph, args.filter);
      const hits = await search(store, graph, args.text, args.framework ?? false);
      const members = hits.filter(({ item }) => test?.(item) ?? true);
      return pageOf(
        { members, order: BEST_FIRST, view: (hit) => ({ graph, text: args.text, ...hit }) },
        args,
      );
    },
  }),
);
