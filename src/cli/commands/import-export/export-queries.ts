import { graphql } from '../../../client/client.js';

export const MATRIX = graphql(`
  query ExportMatrix(
    $project: String!
    $at: Int
    $format: TableExportFormat!
    $rows: String
    $columns: [String!]
    $depth: Int
    $grid: Boolean
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: matrix(format: $format, rows: $rows, columns: $columns, depth: $depth, grid: $grid) {
          fileName mediaType encoding content
        }
      }
    }
  }
`);

export const COVERAGE = graphql(`
  query ExportCoverage(
    $project: String!
    $at: Int
    $format: TableExportFormat!
    $summary: Boolean
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: coverage(format: $format, summary: $summary) {
          fileName mediaType encoding content
        }
      }
    }
  }
`);

export const READINESS = graphql(`
  query ExportReadiness(
    $project: String!
    $at: Int
    $format: TableExportFormat!
    $key: String
    $summary: Boolean
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: readiness(format: $format, key: $key, summary: $summary) {
          fileName mediaType encoding content
        }
      }
    }
  }
`);

export const TRACE = graphql(`
  query ExportTrace(
    $project: String!
    $at: Int
    $format: TraceExportFormat!
    $key: String!
    $direction: TraceDirection
    $depth: Int
    $kinds: [String!]
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: trace(format: $format, key: $key, direction: $direction, depth: $depth, kinds: $kinds) {
          fileName mediaType encoding content
        }
      }
    }
  }
`);

export const FINDINGS = graphql(`
  query ExportFindings(
    $project: String!
    $at: Int
    $format: FindingExportFormat!
    $checks: [String!]
    $pathPrefix: String
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: findings(format: $format, checks: $checks, pathPrefix: $pathPrefix) {
          fileName mediaType encoding content warnings
        }
      }
    }
  }
`);

export const ITEMS = graphql(`
  query ExportItems(
    $project: String!
    $at: Int
    $format: ItemExportFormat!
    $kinds: [String!]
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: items(format: $format, kinds: $kinds) {
          fileName mediaType encoding content warnings
        }
      }
    }
  }
`);

export const REPORT = graphql(`
  query ExportReport(
    $project: String!
    $at: Int
  ) {
    project(slug: $project, at: $at) {
      exports {
        file: report {
          fileName mediaType encoding content
        }
      }
    }
  }
`);
