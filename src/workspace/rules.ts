import type { RE2JS } from 're2js';
import { rulesOf, type PrincipleRule } from '../model/fields.js';
import { scopeOf } from '../model/file-patterns.js';
import { CHECKS } from '../model/finding.js';
import type { Source } from '../model/item.js';
import { kindOf } from '../model/keys.js';
import type { StatedFinding, StatedItem } from '../model/reading.js';
import { MARKDOWN } from '../readers/format.js';
import { compilePattern } from '../readers/native/constitution.js';
import type { Contents } from '../readers/source-file.js';
import { decode } from '../readers/text/decode.js';
import { Unreadable } from '../readers/text/unreadable.js';

const MOST_BREACHES_PER_FILE = 20;

/** A principle's rule, ready to be held against files. */
export interface CompiledPrincipleRule extends PrincipleRule {
  readonly principle: string;
  /** Where the principle is written. */
  readonly source: Source;
  covers(path: string): boolean;
  readonly expression: RE2JS;
}

/** `path` is the constitution's own, which has to spell out what it forbids and so is exempt. */
export function rulesIn(path: string, items: readonly StatedItem[]): CompiledPrincipleRule[] {
  return items
    .filter(({ key }) => kindOf(key) === 'principle')
    .flatMap(({ key, fields, line }) =>
      rulesOf({ fields: fields ?? {} }).map((rule) => {
        const inScope = scopeOf(rule);
        return {
          ...rule,
          principle: key,
          source: { path, line },
          covers: (each: string) => each !== path && inScope(each),
          expression: compilePattern(rule.pattern),
        };
      }),
    );
}

/** A rule that covers no file is likelier a slip in its paths than a rule that is kept. */
export function idleRule({ principle, source, paths }: CompiledPrincipleRule): StatedFinding {
  const message = `A rule of ${principle} covers no file: nothing matches ${paths.join(', ')}.`;
  return {
    check: 'INVALID_VALUE',
    severity: CHECKS.INVALID_VALUE.severity,
    key: principle,
    line: source.line,
    message,
    fix: 'Correct its paths.',
  };
}

export function breachesIn(
  path: string,
  rules: readonly CompiledPrincipleRule[],
  contents: Contents,
): StatedFinding[] {
  let text: string;
  try {
    ({ text } = decode(contents.bytes(path)));
  } catch (error) {
    // A folder's images and archives are not what a rule about text means.
    if (error instanceof Unreadable) return [];
    throw error;
  }
  const fix = `Fix the ${MARKDOWN.test(path) ? 'spec' : 'code'}. If the principle is wrong, amend it and say why.`;
  return rules.flatMap(({ mode, pattern, principle, expression }) => {
    const breach = {
      check: 'PRINCIPLE_BREACH',
      severity: CHECKS.PRINCIPLE_BREACH.severity,
      key: principle,
      fix,
    };
    const lines = linesMatching(expression, text);
    if (mode === 'FORBID')
      return lines.map((line) => ({
        ...breach,
        line,
        message: `${path} has \`${pattern}\`, which ${principle} forbids.`,
      }));
    return lines.length > 0
      ? []
      : { ...breach, line: 1, message: `${path} lacks \`${pattern}\`, which ${principle} requires.` };
  });
}

function linesMatching(expression: RE2JS, text: string): number[] {
  const lines = new Set<number>();
  const matcher = expression.matcher(text);
  for (let line = 1, counted = 0; lines.size < MOST_BREACHES_PER_FILE && matcher.find(); lines.add(line)) {
    for (; counted < matcher.start(); counted++) if (text[counted] === '\n') line++;
  }
  return [...lines];
}
