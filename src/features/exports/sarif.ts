import { posix } from 'node:path';
import { SEVERITIES, type Finding, type Severity } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { JsonObject } from '../../model/json.js';
import { digestOf } from '../../model/meaning.js';
import { VERSION } from '../../model/version.js';
import { jsonText } from './file.js';
import type { CheckResult } from './findings.js';
import { inert } from './text.js';

const LEVELS: Record<Severity, string> = { ERROR: 'error', WARNING: 'warning', INFO: 'note' };

/** GitHub refuses a log that has more. */
const MAX_RESULTS = 25_000;

/** SARIF 2.1.0, with a rule for each check. `pathPrefix` is the project's folder within its git repository. */
export function sarifOf(
  graph: Graph,
  results: readonly CheckResult[],
  pathPrefix: string,
): { content: string; warnings: string[] } {
  const rules = results.map(({ check, meaning, severity }) => ({
    id: check,
    shortDescription: messageOf(meaning),
    fullDescription: messageOf(meaning),
    help: messageOf(`${meaning} Each result says how to put it right.`),
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const all = results.flatMap(({ findings }, ruleIndex) =>
    findings.map((finding) => ({ finding, ruleIndex })),
  );
  const rank = ({ finding }: (typeof all)[number]): number => SEVERITIES.indexOf(finding.severity);
  const kept = all.length > MAX_RESULTS ? all.sort((a, b) => rank(a) - rank(b)).slice(0, MAX_RESULTS) : all;
  const warnings =
    kept === all
      ? []
      : [
          `Only the ${MAX_RESULTS} most severe of ${all.length} findings are in this log, as GitHub takes no more.`,
        ];
  const fingerprintsOf = fingerprinter();
  const run = {
    tool: { driver: { name: 'trk', semanticVersion: VERSION, rules } },
    properties: { project: graph.project.slug, revision: graph.revision },
    ...(warnings.length > 0 && {
      invocations: [
        {
          executionSuccessful: true,
          toolExecutionNotifications: warnings.map((text) => ({ level: 'warning', message: { text } })),
        },
      ],
    }),
    results: kept.map(({ finding, ruleIndex }) => ({
      ruleId: finding.check,
      ruleIndex,
      level: LEVELS[finding.severity],
      message: messageOf([finding.message, finding.fix ?? []].flat().join(' ')),
      locations: [locationOf(graph, finding, pathPrefix)],
      partialFingerprints: fingerprintsOf(finding),
    })),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return { content: jsonText(log), warnings };
}

/**
 * Fingerprints leave out the line, so that a finding stays the same one when the text above it changes. GitHub looks
 * only at `primaryLocationLineHash`, in which findings that are otherwise alike are numbered.
 */
function fingerprinter(): (finding: Finding) => JsonObject {
  const seen = new Map<string, number>();
  return ({ check, key, source, message }) => {
    const digest = digestOf([check, key, source?.path, message].join('\n'));
    const count = (seen.get(digest) ?? 0) + 1;
    seen.set(digest, count);
    return { 'trkFinding/v1': digest, primaryLocationLineHash: `${digest}:${count}` };
  };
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
function locationOf(graph: Graph, { key, source }: Finding, pathPrefix: string): JsonObject {
  const { path, line } = source ?? graph.item(key ?? '')?.source ?? { path: 'trk.yaml', line: 1 };
  const uri = posix.join(pathPrefix, path).split('/').map(encodeURIComponent).join('/');
  return {
    physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region: { startLine: line } },
    ...(key !== null && { logicalLocations: [{ fullyQualifiedName: key }] }),
  };
}
