import { counted, listed, unique } from '../../model/lists.js';
import { kindOfNode, LINK_TO_PARENT } from '../node-types.js';
import type { SourceFile } from '../source-file.js';
import { phaseOfFreeText } from '../statuses.js';
import type { Directive } from './directives.js';
import { LINEAGE, type Need } from './needs.js';

/** The directives that add or change needs while Sphinx builds. */
export const AT_BUILD_TIME = /^(needextend|needimport|needservice|list2need|test-(file|report)|src-trace)$/;

/** `external` are the targets that some other project defines. Gives the need's key. */
export function stateNeed(file: SourceFile, need: Need, external: ReadonlySet<string> = new Set()): string {
  const { id, type, title, line, status, body, links, fields } = need;
  const kind = need.isExternal ? 'note' : kindOfNode(type);
  const outside = unique(links.map(({ target }) => target).filter((target) => external.has(target)));
  const key = file.item({
    key: `${kind}:${id}`,
    title,
    line,
    status,
    phase: phaseOfFreeText(file.config, status),
    body,
    fields: { ...fields, node_type: type, external_links: outside.length > 0 ? outside : undefined },
  });
  for (const { option, target } of links.filter((link) => !external.has(link.target))) {
    const isLineage = LINEAGE.test(option) || (option === 'links' && kind === 'scenario');
    const linkType = isLineage ? LINK_TO_PARENT[kind] : option === 'depends_on' ? option : 'references';
    file.link(key, linkType, target, line, { label: option });
  }
  return key;
}

/** A file with requirements is a spec. */
export function stateNeeds(
  file: SourceFile,
  name: string,
  needs: readonly Need[],
  external: ReadonlySet<string>,
): void {
  const hasRequirements = needs.some(
    ({ type, isExternal }) => !isExternal && kindOfNode(type) === 'requirement',
  );
  const spec = hasRequirements ? file.item({ key: `spec:${name}`, title: name, line: 1 }) : undefined;
  for (const need of needs) {
    const key = stateNeed(file, need, external);
    if (spec && !need.isExternal) file.link(key, 'part_of', spec, need.line);
  }
  const citing = needs.find(({ links }) => links.some(({ target }) => external.has(target)));
  if (!citing) return;
  file.report(
    'UNFOLLOWED_REFERENCE',
    citing.line,
    `${file.path} links to ${counted(external.size, 'need')} that no file here defines: ${listed([...external], 3)}.`,
    'Commit the needs.json of the project that defines them. Until then they are in the field external_links.',
  );
}

/** Many a document extends its needs only to tag or style them. */
function isCosmetic({ name, options }: Directive): boolean {
  return (
    name === 'needextend' &&
    [...options.keys()].every((option) => /^[+-]?(tags|style|layout|collapse|strict)$/.test(option))
  );
}

/** Says what could be known only by running the project's Python. */
export function reportUnknowable(
  file: SourceFile,
  directives: readonly Directive[],
  needs: readonly Need[],
): void {
  const unknown = [
    ...directives.filter((each) => AT_BUILD_TIME.test(each.name) && !isCosmetic(each)),
    ...directives
      .filter(({ options }) => options.get('id')?.includes('{{'))
      .map(({ line }) => ({ line, name: 'a templated id' })),
    ...needs.filter(({ isComputed }) => isComputed).map(({ line }) => ({ line, name: 'a computed option' })),
  ].sort((a, b) => a.line - b.line);
  if (!unknown[0]) return;
  file.report(
    'UNREAD_PATH',
    unknown[0].line,
    `${file.path} has ${listed(unique(unknown.map(({ name }) => name)))}, which only a build with Sphinx can work out.`,
    'Commit the needs.json of a build to have the needs that it adds. Changes to written needs are not applied.',
  );
}
