import {
  exportCoverage,
  exportFindings,
  exportItems,
  exportMatrix,
  exportReadiness,
  exportReport,
  exportTrace,
  type FindingFormat,
  type ItemFormat,
  type TraceFormat,
} from '../../../features/exports/exports.js';
import type { ExportedFile } from '../../../features/exports/file.js';
import type { TableFormat } from '../../../features/exports/tables/write.js';
import { auditor } from '../../../features/index.js';
import { bodyOf } from '../../../store/loaders.js';
import type { Project } from '../../../store/projects.js';
import { builder, described, type Context } from '../../builder.js';
import { ProjectRef, type InGraph } from '../refs.js';
import { checkedDepth, TraceDirection } from '../trace/trace.js';

const TABLE_FORMATS: Record<TableFormat, string> = {
  CSV: 'One table, in UTF-8 with a byte-order mark. Text that could start a formula has an apostrophe before it.',
  XLSX: 'A workbook, with a worksheet for each table.',
  MARKDOWN: 'Tables as GitHub shows them.',
  JSON: 'One object, which starts with `project` and `revision`.',
};

const TableFormatEnum = builder.enumType('TableExportFormat', {
  description: 'How the matrix, coverage or readiness is written.',
  values: described(TABLE_FORMATS),
});

const TraceFormatEnum = builder.enumType('TraceExportFormat', {
  description: 'How a trace is drawn.',
  values: described<TraceFormat>({ DOT: 'For Graphviz.', MERMAID: 'A Mermaid flowchart.' }),
});

const FindingFormatEnum = builder.enumType('FindingExportFormat', {
  description: 'How findings are written.',
  values: described<FindingFormat>({
    SARIF: 'SARIF 2.1.0, for code scanning and editors.',
    JUNIT: 'JUnit XML, in which each error and warning is a failed case.',
    ...TABLE_FORMATS,
  }),
});

const ItemFormatEnum = builder.enumType('ItemExportFormat', {
  description: 'How items and their links are written.',
  values: described<ItemFormat>({
    REQIF: 'ReqIF, for DOORS, Polarion and the like.',
    REQIFZ: 'The same, in a zip archive.',
  }),
});

const EncodingEnum = builder.enumType('ExportEncoding', {
  description: 'How the bytes of an exported file are given.',
  values: described({
    UTF8: 'As text, to be saved in UTF-8.',
    BASE64: 'In base 64, since they are not text.',
  }),
});

const ExportedFileRef = builder.objectRef<ExportedFile>('ExportedFile').implement({
  description: 'A file to save or pass on.',
  fields: (t) => ({
    fileName: t.exposeString('fileName', { description: 'A name for it, such as `atlas-matrix-r12.csv`.' }),
    mediaType: t.exposeString('mediaType', { description: 'Such as `text/csv`.' }),
    encoding: t.field({
      type: EncodingEnum,
      description: 'How to turn `content` into bytes.',
      resolve: ({ content }) => (typeof content === 'string' ? 'UTF8' : 'BASE64'),
    }),
    content: t.string({
      description: 'The whole file.',
      resolve: ({ content }) => (typeof content === 'string' ? content : content.toString('base64')),
    }),
    warnings: t.stringList({
      description: 'What the file leaves out, as when a SARIF log would be too long for GitHub.',
      resolve: ({ warnings = [] }) => warnings,
    }),
  }),
});

function askedIn({ caller }: Context): { isWanted: () => boolean } {
  return { isWanted: () => caller.connection?.isOpen() ?? true };
}

const FORMAT = { required: true, description: 'The format of the file.' } as const;
const OFF = { required: true, defaultValue: false } as const;

const ExportsRef = builder.objectRef<InGraph<{ project: Project }>>('Exports').implement({
  description: "A project's analyses as files. In each, users' text stays text.",
  fields: (t) => ({
    matrix: t.field({
      type: ExportedFileRef,
      description: 'The traceability matrix: a row for each item of one kind, with what lies in its lineage.',
      args: {
        format: t.arg({ type: TableFormatEnum, ...FORMAT }),
        rows: t.arg.string({
          required: true,
          defaultValue: 'requirement',
          description: 'The kind of the rows.',
        }),
        columns: t.arg.stringList({
          required: true,
          defaultValue: ['ticket', 'code', 'test', 'evidence'],
          description: 'The kinds to list for each row.',
        }),
        depth: t.arg.int({
          description: 'The most links between a row and a column. No limit, unless given.',
        }),
        grid: t.arg.boolean({
          ...OFF,
          description: 'A column for each item, marked with an x, not one for each kind.',
        }),
      },
      resolve: ({ graph }, args, context) =>
        exportMatrix(graph, { ...args, ...askedIn(context), depth: checkedDepth('depth', args.depth) }),
    }),
    coverage: t.field({
      type: ExportedFileRef,
      description: 'The figures of each spec, and the state of each requirement. CSV has the latter.',
      args: {
        format: t.arg({ type: TableFormatEnum, ...FORMAT }),
        summary: t.arg.boolean({ ...OFF, description: 'Only the figures of each spec.' }),
      },
      resolve: ({ graph }, args, context) => exportCoverage(graph, { ...args, ...askedIn(context) }),
    }),
    readiness: t.field({
      type: ExportedFileRef,
      description: 'The figures of each use case, and each of its needs. CSV has the latter.',
      args: {
        format: t.arg({ type: TableFormatEnum, ...FORMAT }),
        key: t.arg.string({ description: 'Only this use case.' }),
        summary: t.arg.boolean({ ...OFF, description: 'Only the figures of each use case.' }),
      },
      resolve: ({ graph }, args, context) => exportReadiness(graph, { ...args, ...askedIn(context) }),
    }),
    trace: t.field({
      type: ExportedFileRef,
      description: "A diagram of an item's lineage, with arrows that point downstream.",
      args: {
        format: t.arg({ type: TraceFormatEnum, ...FORMAT }),
        key: t.arg.string({ required: true, description: 'The item to trace.' }),
        direction: t.arg({ type: TraceDirection, description: 'Only this way. Both ways, unless given.' }),
        depth: t.arg.int({ description: 'The most links to follow each way. No limit, unless given.' }),
        kinds: t.arg.stringList({ description: 'Draw only items of these kinds, and the links among them.' }),
      },
      resolve: ({ graph }, args) => exportTrace(graph, { ...args, depth: checkedDepth('depth', args.depth) }),
    }),
    findings: t.field({
      type: ExportedFileRef,
      description: 'The findings, worst first.',
      args: {
        format: t.arg({ type: FindingFormatEnum, ...FORMAT }),
        checks: t.arg.stringList({ description: 'Only these checks, such as `ORPHAN_CODE`.' }),
        pathPrefix: t.arg.string({
          description:
            "For SARIF: the project's folder within its git repository, which paths then start with.",
        }),
      },
      resolve: ({ graph }, args, context) => exportFindings(graph, auditor, { ...args, ...askedIn(context) }),
    }),
    items: t.field({
      type: ExportedFileRef,
      description: 'The items with their outlines and links, for another tool. `trk import` reads it back.',
      args: {
        format: t.arg({ type: ItemFormatEnum, ...FORMAT }),
        kinds: t.arg.stringList({
          description: 'Only items of these kinds. All but types and collections, unless given.',
        }),
      },
      resolve: ({ graph }, args, { store }) =>
        exportItems(graph, { ...args, bodyOf: (item) => bodyOf(store.loaders, graph, item) }),
    }),
    report: t.field({
      type: ExportedFileRef,
      description: 'Coverage, readiness and findings as one HTML page, which loads and runs nothing.',
      async resolve({ graph, project }, _, { store }) {
        const commit = await store.loaders.commit.load({ projectId: project.id, revision: graph.revision });
        return exportReport(graph, auditor, { ...project, commit });
      },
    }),
  }),
});

builder.objectField(ProjectRef, 'exports', (t) =>
  t.field({
    type: ExportsRef,
    description: 'Its matrix, coverage, readiness, traces and findings as files.',
    resolve: async (view) => ({ graph: await view.graph(), project: view.project }),
  }),
);
