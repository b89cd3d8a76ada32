import type { GraphiQLOptions } from 'graphql-yoga';
import type { Item } from '../model/item.js';
import { byKey } from '../model/lists.js';
import { graphOf } from '../store/history.js';
import { listProjects } from '../store/projects.js';
import type { Store } from '../store/store.js';

const PLACEHOLDER = 'Bearer <token>';

/**
 * Sends the token that the explorer keeps for this tab, unless the user has typed another. It is added to each request
 * and not to the headers editor, which GraphiQL saves in local storage, where it would outlast signing out.
 */
const SEND_TOKEN = `<script>
  const plainFetch = fetch;
  globalThis.fetch = (resource, options) => {
    const request = new Request(resource, options);
    const token = sessionStorage.getItem('trk.token');
    const isUnset = [null, '${PLACEHOLDER}'].includes(request.headers.get('authorization'));
    if (token && isUnset && new URL(request.url).origin === location.origin)
      request.headers.set('authorization', 'Bearer ' + token);
    return plainFetch(request);
  };
</script>`;

export function withExplorerToken(page: string): string {
  return page.replace('</head>', `${SEND_TOKEN}</head>`);
}

/**
 * GraphiQL opens on examples that name real items of the project being served, so each runs as it stands.
 * The page itself needs no token, so a server that does gives no `store`, and the page names nothing.
 */
export async function graphiqlOptions(
  store: Store | undefined,
  slug: string | undefined,
): Promise<GraphiQLOptions> {
  const projects = store ? await listProjects(store) : [];
  const project = projects.find((each) => each.slug === slug) ?? projects[0];
  const graph = store && project && (await graphOf(store, project));
  const first = (items: readonly Item[] = []): string | undefined => items.toSorted(byKey)[0]?.key;
  const key = first(graph?.items('requirement')) ?? first(graph?.items());
  const queries = project ? examples(JSON.stringify(project.slug), key && JSON.stringify(key)) : [];
  return {
    title: 'trk',
    favicon: 'data:,',
    // Only a request of its own carries the headers that the user types.
    subscriptionsProtocol: store ? 'WS' : 'SSE',
    ...(!store && {
      defaultHeaders: `{ "authorization": "${PLACEHOLDER}" }`,
      defaultEditorToolsVisibility: 'headers',
    }),
    defaultTabs: [...queries, PROJECTS].map((query) => ({ query: `${query}\n` })),
  };
}

const PROJECTS = `query Projects {
  projects {
    nodes { slug revision directory }
  }
}`;

function examples(project: string, key: string | undefined): string[] {
  const trace = `# Where did this come from, and what came of it?
query Trace {
  project(slug: ${project}) {
    up: trace(key: ${key}, direction: UP) {
      items { nodes { key title } }
    }
    down: trace(key: ${key}, direction: DOWN) {
      items { nodes { key title status } }
    }
  }
}`;
  return [
    `# Did we build what the specs say? Press Ctrl-Enter to ask.
query Coverage {
  project(slug: ${project}) {
    coverage {
      covered
      total
      percent
      specs { nodes { spec { key } covered total } }
      gaps: requirements(covered: false) {
        nodes { requirement { key } state reason }
      }
    }
  }
}`,
    `# Is each use case ready, and what does it lack?
query Readiness {
  project(slug: ${project}) {
    useCases {
      nodes {
        key
        title
        readiness { percent missing { name reason } }
      }
    }
  }
}`,
    ...(key === undefined ? [] : [trace]),
    `query Findings {
  project(slug: ${project}) {
    findings {
      totalCount
      nodes { severity check message fix source { path line } }
    }
  }
}`,
    `# Run this, then save a file in the project.
subscription Changes {
  changes(project: ${project}) {
    revision
    summary
    items { nodes { op key } }
    project { coverage { percent } }
  }
}`,
  ];
}
