import { casesAtRisk, staleCases } from '../../../core/analysis/reruns.js';
import { isEdited, resultsFor } from '../../../core/analysis/test-results.js';
import type { Graph } from '../../../model/graph.js';
import { nameOf } from '../../../model/keys.js';
import { itemNamed } from '../../../model/references.js';
import { symbolsOf, unitName, type CodeSymbol, type Unit } from '../../../model/symbols.js';
import { builder, described } from '../../builder.js';
import { pageOf, type Order, type Page, type PageArgs } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ItemRef, KindRefs, ProjectRef, type InGraph } from '../refs.js';

export const SymbolKindEnum = builder.enumType('SymbolKind', {
  description: 'What a declaration in a source file is.',
  values: described<CodeSymbol['kind']>({
    FUNCTION: 'A function or method.',
    CLASS: 'A class, type or module.',
    SUITE: 'A group of test cases, such as a `describe` or a Gherkin feature.',
    CASE: 'A test case or scenario.',
  }),
});

const ResultEnum = builder.enumType('SymbolResult', {
  description: 'What the last results of the test cases in a symbol say. The first that fits.',
  values: described({
    FAILED: 'One last failed.',
    STALE: 'One passed, and its own text has changed since.',
    PASSED: 'One last passed.',
    SKIPPED: 'All were skipped.',
  }),
});

export const SymbolRef = builder.objectRef<InGraph<Unit>>('Symbol').implement({
  description:
    'A function, class or test case of a source file, or the whole of a file whose symbols are not known.',
  fields: (t) => ({
    file: t.field({
      type: ItemRef,
      description: 'Its code or test item.',
      resolve: ({ graph, file }) => ({ graph, item: file }),
    }),
    path: t.string({ description: 'The path of that file.', resolve: ({ file }) => nameOf(file.key) }),
    name: t.string({
      nullable: true,
      description:
        'Its name, after those of the declarations around it, joined by `::`. Null for a whole file.',
      resolve: ({ symbol }) => symbol?.name,
    }),
    reference: t.string({
      description: 'Its path and name, as a ticket would write them.',
      resolve: unitName,
    }),
    kind: t.field({
      type: SymbolKindEnum,
      nullable: true,
      description: 'Null for a whole file.',
      resolve: ({ symbol }) => symbol?.kind,
    }),
    line: t.int({ description: 'Its first line.', resolve: ({ symbol }) => symbol?.line ?? 1 }),
    endLine: t.int({
      nullable: true,
      description: 'Its last line. Null for a whole file.',
      resolve: ({ symbol }) => symbol?.end,
    }),
    result: t.field({
      type: ResultEnum,
      nullable: true,
      description:
        'Null when no case in it has a result. A pass can also be stale for one requirement: see `CoverageGround.staleness`.',
      resolve({ graph, ...unit }) {
        const words = resultsFor(graph, unit).map((each) =>
          each.result.outcome === 'PASSED' && isEdited(each) ? 'STALE' : each.result.outcome,
        );
        return (['FAILED', 'STALE', 'PASSED', 'SKIPPED'] as const).find((word) => words.includes(word));
      },
    }),
  }),
});

export const SymbolConnection = connectionOf<InGraph<Unit>>(SymbolRef);
const AS_DECLARED: Order<Unit> = {
  name: 'symbols',
  position: ({ file, symbol }) => [file.key, symbol?.line ?? 0, symbol?.name ?? ''],
};

export function symbolViews(graph: Graph, units: readonly Unit[]): InGraph<Unit>[] {
  return units.map((unit) => ({ graph, ...unit }));
}

export function symbolPage(graph: Graph, members: readonly Unit[], args: PageArgs): Page<InGraph<Unit>> {
  return pageOf({ members, order: AS_DECLARED, view: (unit) => ({ graph, ...unit }) }, args);
}

for (const ref of [KindRefs.code, KindRefs.test]) {
  builder.objectField(ref, 'symbols', (t) =>
    t.field({
      type: SymbolConnection,
      description:
        'Its functions, classes and test cases. Only a file that has tests, markers or named symbols is parsed.',
      args: pageArgs(t),
      resolve: ({ graph, item: file }, args) =>
        symbolPage(
          graph,
          symbolsOf(file).map((symbol) => ({ file, symbol })),
          args,
        ),
    }),
  );
}

builder.objectField(ProjectRef, 'casesToRun', (t) =>
  t.field({
    type: SymbolConnection,
    description:
      'The test cases whose passes are stale, or with `key` those that a change to that item would make so.',
    args: { ...pageArgs(t), key: t.arg.string({ description: 'The item that would change.' }) },
    async resolve(project, args) {
      const graph = await project.graph();
      const cases =
        typeof args.key === 'string' ? casesAtRisk(graph, itemNamed(graph, args.key)) : staleCases(graph);
      return symbolPage(graph, cases, args);
    },
  }),
);
