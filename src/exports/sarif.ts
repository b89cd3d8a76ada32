import type { Finding, Severity } from '../model/finding.js';
import type { Graph } from '../model/graph.js';
import type { JsonObject } from '../model/json.js';
import { digestOf } from '../model/meaning.js';
import { VERSION } from '../model/version.js';
import { jsonText } from './file.js';
import type { CheckResult } from './findings.js';
import { inert } from './text.js';

const LEVELS: Record<Severity, string> = { ERROR: 'error', WARNING: 'warning', INFO: 'note' };

/** SARIF 2.1.0, with a rule for each check. */
export function sarifOf(graph: Graph, results: readonly CheckResult[]): string {
  const rules = results.map(({ check, meaning, severity }) => ({
    id: check,
    shortDescription: messageOf(meaning),
    fullDescription: messageOf(meaning),
    help: messageOf(`${meaning} Each result says how to put it right.`),
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const run = {
    tool: { driver: { name: 'trk', semanticVersion: VERSION, rules } },
    properties: { project: graph.project.slug, revision: graph.revision },
    results: results.flatMap(({ findings }, ruleIndex) =>
      findings.map((finding) => ({
        ruleId: finding.check,
        ruleIndex,
        level: LEVELS[finding.severity],
        message: messageOf([finding.message, finding.fix ?? []].flat().join(' ')),
        locations: [locationOf(graph, finding)],
        // Without the line, so that a finding stays the same one when the text above it changes.
        partialFingerprints: {
          'trkFinding/v1': digestOf(
            [finding.check, finding.key, finding.source?.path, finding.message].join('\n'),
          ),
        },
      })),
    ),
  };
  return jsonText({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [run],
  });
}

/** Even in a plain message, brackets make a link and braces a placeholder. */
function messageOf(text: string): JsonObject {
  return {
    text: inert(text)
      .replace(/[\\[\]]/g, '\\$&')
      .replace(/[{}]/g, '$&$&'),
  };
}

/** GitHub refuses a whole log if one result names no file, so a finding that has none is put on trk.yaml. */
function locationOf(graph: Graph, { key, source }: Finding): JsonObject {
  const { path, line } = source ?? graph.item(key ?? '')?.source ?? { path: 'trk.yaml', line: 1 };
  const uri = path.split('/').map(encodeURIComponent).join('/');
  return {
    physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region: { startLine: line } },
    ...(key !== null && { logicalLocations: [{ fullyQualifiedName: key }] }),
  };
}
