import type { LinkType } from '../../model/link.js';
import type { SourceFile } from '../source-file.js';
import { lineAt } from '../text/decode.js';
import { withoutLongStrings } from '../text/docstrings.js';
import { directivesInRst } from './directives.js';
import { stateNeed } from './document.js';
import { LINEAGE, needsAmong, targetsIn } from './needs.js';
import type { Settings } from './settings.js';

const COMMENT = /^\s*(?:#|\/\/+|\*|--)\s*req-(?:Id|traceability):(.*)$/;
const DECORATOR = /^[ \t]*(?:@[\w.]+\()?(?:partially|fully)_verifies ?= ?\[([^\]]{0,2000})\]/gm;

/** Comments, test decorators, and whole needs in Python's docstrings. */
export function readMarkers(
  whole: SourceFile,
  key: string,
  type: LinkType,
  root: string,
  settings: Settings,
): void {
  const text = whole.peek();
  if (!/req-(Id|traceability):|ly_verifies|\.\. [\w-]+::/.test(text)) return;
  const file = whole.as({ root });
  const lines = withoutLongStrings(file.path, text);
  lines.forEach((line, at) => {
    for (const target of targetsIn(COMMENT.exec(line)?.[1] ?? '')) file.link(key, type, target, at + 1);
  });
  if (!/\.py$/i.test(file.path)) return;

  const code = lines.join('\n');
  for (const { 0: written, 1: list = '', index } of code.matchAll(DECORATOR)) {
    // A test of part of a requirement does not prove it.
    const linkType = written.includes('partially_') ? 'mentions' : type;
    for (const target of targetsIn(list.replace(/["']/g, '')))
      file.link(key, linkType, target, lineAt(code, index));
  }
  const unquoted = lines.map((line) => line.replace(/r?"""|'''/g, ''));
  for (const need of needsAmong(directivesInRst(unquoted), settings)) {
    stateNeed(file, need);
    // Other needs in a docstring, such as requirements, only happen to be written there.
    if (!/impl|test/.test(need.type)) continue;
    for (const { option, target } of need.links)
      if (option === 'links' || LINEAGE.test(option))
        file.link(key, type, target, need.line, { label: option });
  }
}
