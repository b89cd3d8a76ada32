import { standingOf } from '../../../core/analysis/standing.js';
import { auditor } from '../../../features/index.js';
import { LAYERS } from '../../../model/kinds.js';
import { joined } from '../../../model/lists.js';
import { mapSteps, runYielding } from '../../../model/scheduler.js';
import { builder } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { LayerSummaryRef, SeverityEnum } from '../vocabulary.js';
import { FindingConnection, findingPage } from './finding.js';

builder.objectField(LayerSummaryRef, 'findings', (t) =>
  t.field({
    type: FindingConnection,
    description: 'The findings about its items, worst first. Those about a file alone are in no layer.',
    args: {
      ...pageArgs(t),
      severities: t.arg({ type: [SeverityEnum], description: 'Only findings of these severities.' }),
    },
    resolve: ({ graph, layer }, args) =>
      auditor.audited(graph).then(() =>
        findingPage(graph, auditor.findingsOf(graph), {
          ...args,
          filter: { layers: [layer], severities: args.severities },
        }),
      ),
  }),
);

builder.objectField(LayerSummaryRef, 'failingCount', (t) =>
  t.int({
    description: 'How many of its items have a standing whose outlook is `BAD`.',
    async resolve({ graph, layer }) {
      const items = joined(LAYERS[layer].kinds.map((kind) => graph.items(kind)));
      const outlooks = await runYielding(mapSteps(items, (item) => standingOf(graph, item)?.outlook));
      return outlooks.filter((outlook) => outlook === 'BAD').length;
    },
  }),
);
