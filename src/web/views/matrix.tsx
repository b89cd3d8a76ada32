import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { BRIEF, graphql, PAGE, type Brief } from '../data/graphql.js';
import { usePlace, wholeNumber } from '../data/place.js';
import { Choice, TextFilter } from '../parts/controls.js';
import { ItemLink, KeyLink } from '../parts/item.js';
import { useKindOptions } from '../parts/kinds.js';
import { Empty, Page, Panel, Table } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { Glyph, Standing } from '../parts/state.js';
import { capital, counted, countedKind, figure, percent, plural, words } from '../parts/words.js';
import { MatrixDownload } from './matrix-download.js';

const MATRIX = graphql(
  `query Matrix(
  $slug: String!, $at: Int, $rows: String!, $columns: String!, $depth: Int, $filled: Boolean, $title: String, $path: String,
  $first: Int, $after: String, $last: Int, $before: String
) {
  project(slug: $slug, at: $at) {
    matrix(rows: $rows, columns: $columns, depth: $depth) {
      percent
      rows(filled: $filled, filter: { titleContains: $title, path: $path }, first: $first, after: $after, last: $last, before: $before) {
        totalCount
        pageInfo { ...Page }
        nodes { item { ...Brief } cells(first: 40) { totalCount nodes { depth item { ...Brief } } } }
      }
    }
  }
}`,
  [BRIEF, PAGE],
);

type Rows = NonNullable<ResultOf<typeof MATRIX>['project']>['matrix']['rows']['nodes'];

/** Past this a grid is mostly blank, and a list reads better. */
const MOST_COLUMNS = 60;

function Grid({ rows, columns, kind }: { rows: Rows; columns: readonly Brief[]; kind: string }): ReactNode {
  return (
    <div className="scroll">
      <table className="grid">
        <thead>
          <tr>
            <th scope="col">{capital(words(kind))}</th>
            <th scope="col">State</th>
            {columns.map(({ key, name }) => (
              <th key={key} scope="col" className="upright">
                <KeyLink itemKey={key}>{name}</KeyLink>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ item, cells }) => (
            <tr key={item.key}>
              <th scope="row">
                <div className="clip">
                  <ItemLink item={item} />
                </div>
              </th>
              <td className="tight">
                <Standing item={item} />
              </td>
              {columns.map((column) => {
                const cell = cells.nodes.find((each) => each.item.key === column.key);
                const text = cell && `${column.title}: ${counted(cell.depth, 'link')} away`;
                return (
                  <td key={column.key} className="cell" title={text}>
                    {cell && <i role="img" aria-label={text} data-direct={cell.depth === 1} />}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Listing({
  rows,
  kinds: [rowKind, columnKind],
}: {
  rows: Rows;
  kinds: readonly [string, string];
}): ReactNode {
  const place = usePlace();
  return (
    <Table heads={[capital(words(rowKind)), 'State', `Its ${plural(columnKind)}`]}>
      {rows.map(({ item, cells }) => (
        <tr key={item.key}>
          <td className="main">
            <ItemLink item={item} />
          </td>
          <td className="tight">
            <Standing item={item} />
          </td>
          <td>
            <div className="facts">
              {cells.totalCount === 0 && <span className="quiet">none</span>}
              {cells.nodes.map(({ item: { key, name, standing } }) => (
                <span key={key} className="chip" title={standing?.label}>
                  {standing && <Glyph outlook={standing.outlook} />}
                  <KeyLink itemKey={key}>{name}</KeyLink>
                </span>
              ))}
              {cells.totalCount > cells.nodes.length && (
                <a href={place.to('item', { key: item.key })}>
                  and {figure(cells.totalCount - cells.nodes.length)} more
                </a>
              )}
            </div>
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function Matrix(): ReactNode {
  const { get } = usePlace();
  const kinds = useKindOptions();
  const axes = {
    rows: get('rows') ?? 'requirement',
    columns: get('columns') ?? 'ticket',
    depth: wholeNumber(get('depth')),
  };
  const filled = { linked: true, gaps: false }[get('show') ?? ''];
  const answer = useAsk(MATRIX, {
    ...axes,
    filled,
    title: get('title'),
    path: get('path'),
    ...usePaging(30),
  });
  const controls = (
    <>
      <Choice label="Rows" param="rows" fallback="requirement" options={kinds} />
      <Choice label="Columns" param="columns" fallback="ticket" options={kinds} />
      <Choice
        label="Links"
        param="depth"
        options={[
          ['', 'Any distance'],
          ['1', 'Direct only'],
          ['2', 'Up to 2 away'],
        ]}
      />
      <Choice
        label="Show"
        param="show"
        options={[
          ['', 'All rows'],
          ['linked', 'Linked rows'],
          ['gaps', 'Gaps'],
        ]}
      />
      <TextFilter label="Title" param="title" />
      <TextFilter label="File or folder" param="path" />
      <MatrixDownload {...axes} />
    </>
  );
  return (
    <Page
      title="Traceability matrix"
      lead="Which items of one kind trace to which of another."
      controls={controls}
      answer={answer}
    >
      {({ matrix: { rows, percent: share } }) => {
        const columns = [
          ...new Map(
            rows.nodes.flatMap(({ cells }) => cells.nodes.map(({ item }) => [item.key, item] as const)),
          ).values(),
        ];
        const isWhole = rows.nodes.every(({ cells }) => cells.totalCount === cells.nodes.length);
        const asGrid = isWhole && columns.length > 0 && columns.length <= MOST_COLUMNS;
        const aside = (
          <>
            {asGrid && (
              <span className="cell">
                <i data-direct /> direct <i data-direct={false} /> indirect
              </span>
            )}
            {share !== null && (
              <span>
                {percent(share)} of all {plural(axes.rows)} are linked
              </span>
            )}
          </>
        );
        return (
          <Panel title={countedKind(rows.totalCount, axes.rows)} aside={aside}>
            {rows.totalCount === 0 ? (
              <Empty title="No row matches">Try another kind, or fewer filters.</Empty>
            ) : asGrid ? (
              <Grid rows={rows.nodes} columns={columns} kind={axes.rows} />
            ) : (
              <Listing rows={rows.nodes} kinds={[axes.rows, axes.columns]} />
            )}
            <Pager list={rows} />
          </Panel>
        );
      }}
    </Page>
  );
}
