import { ApolloClient, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { createClient } from 'graphql-ws';
import { apolloCacheConfig, resumable } from 'trk-graph/client';
import { CommitsDocument, ReadinessDocument, type OverviewFragment } from './gql/graphql';

const slug = new URLSearchParams(location.search).get('project') ?? 'atlas';
const say = (text: string) => (document.querySelector('[role=status]')!.textContent = text);
const fail = (error: Error) => say(error.message);

const socket = createClient({
  url: import.meta.env.VITE_TRK_URL ?? 'ws://localhost:4000/graphql',
  on: { connected: () => say('Live'), closed: () => say('Not connected') },
});
const client = new ApolloClient({
  cache: new InMemoryCache(apolloCacheConfig),
  link: new GraphQLWsLink(resumable(socket)),
});

/** Text goes in as text, since titles come from a repository. */
function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...content: (Node | string)[]) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

function render({ name, revision, useCases }: OverviewFragment) {
  const sections = useCases.nodes.map(({ title, readiness: { percent, missing } }) =>
    element(
      'section',
      element('h2', `${title}: ${typeof percent === 'number' ? `${percent}%` : 'requires nothing yet'}`),
      Object.assign(element('progress'), { max: 100, value: percent ?? 0, ariaLabel: title }),
      element('ul', ...missing.map((need) => element('li', `${need.name}: ${need.reason}`))),
    ),
  );
  const summary = `Revision ${revision}, ${sections.length} of ${useCases.totalCount} use cases`;
  document.querySelector('main')!.replaceChildren(element('h1', name), element('p', summary), ...sections);
}

async function show() {
  const readiness = { query: ReadinessDocument, variables: { slug } };
  const { data: first } = await client.query(readiness);
  client.watchQuery(readiness).subscribe((result) => {
    if (result.dataState === 'complete' && result.data.project) render(result.data.project);
  });
  client
    .subscribe({ query: CommitsDocument, variables: { slug, after: first?.project?.revision ?? 0 } })
    .subscribe(({ error }) => error && fail(error));
}

show().catch(fail);
