import { MARKET_FACTORS } from '../../model/fields.js';
import { FILE_PREFIX } from '../../model/file-patterns.js';
import type { Kind } from '../../model/kinds.js';
import { plainReference } from '../../model/references.js';
import { repositoryPath } from '../config.js';
import type { Document } from '../document.js';
import { annotationIn } from '../keel/annotation.js';
import { evidenceKey } from '../keel/evidence.js';
import { itemsIn, stateItems } from '../openfasttrace/items.js';
import { foldKey, listOf } from '../text/properties.js';
import { bodyOf, textOf } from '../text/spans.js';
import { Unreadable } from '../text/unreadable.js';
import { anchoredSections } from './sections.js';

/** Reads a document whose name is already settled. */
export type DocumentReader = (document: Document, name: string) => void;

export const readMarket: DocumentReader = (document, name) => {
  const scores = MARKET_FACTORS.map((factor) => [factor, document.properties.number(factor)] as const);
  document.state(`market:${name}`, { fields: Object.fromEntries(scores) });
};

export const readMilestone: DocumentReader = (document, name) => {
  const key = `milestone:${name}`;
  document.linkTo(key, 'depends_on', 'after', 'milestone');
  document.linkTo(key, 'includes', 'includes');
  document.state(key, { fields: { due: document.properties.day('due') } });
};

export const readSpec: DocumentReader = (document, name) => {
  const key = `spec:${name}`;
  const { markdown, file } = document;
  // Where OpenFastTrace ids say what the requirements are, the headings only group them.
  const items = itemsIn(document);
  const sections = items.length > 0 ? [] : anchoredSections(markdown);
  document.linkTo(key, 'serves', 'serves', 'use_case');
  document.linkFrom('principles', 'constrains', key, 'principle');
  // With no level-one heading, the first heading is a requirement's, not the spec's.
  const untitled = document.heading?.level !== 1 && document.properties.lineOf('title') === undefined;
  const { board } = document.properties.rest();
  const semantics = { board: typeof board === 'string' ? board : undefined };
  document.state(key, { semantics, ...(untitled && { title: name }) }, items.length > 0 ? items : sections);
  stateItems(document, items, key);
  for (const section of sections) {
    const body = textOf(markdown, [bodyOf(section)]);
    const requirement = { key: `requirement:${name}#${section.slug}`, title: section.title, body };
    file.link(document.statePart(requirement, section), 'part_of', key, section.line);
  }
};

export const readTicket: DocumentReader = (document, name) => {
  const key = `ticket:${name}`;
  const { properties, file } = document;
  document.linkTo(key, 'implements', 'implements');
  document.linkTo(key, 'depends_on', 'depends_on', 'ticket');
  document.linkFrom('milestone', 'includes', key, 'milestone');
  for (const [property, type] of [
    ['code', 'implements'],
    ['tests', 'verifies'],
  ] as const) {
    for (const { text, line } of properties.list(property)) {
      const [path = '', symbol] = text.split(/::(.+)/);
      file.link(fileReference(path), type, key, line, { symbol: symbol?.trim() });
    }
  }
  document.state(key, { fields: { priority: properties.text('priority') } });
  document.criteria().forEach(({ text, checked, line, textEnd }, index) => {
    const { method: verify, proofs } = annotationIn(document.markdown, { line, end: textEnd });
    const criterion = { key: `criterion:${name}#${index + 1}`, title: text, fields: { checked, verify } };
    for (const proof of proofs) file.link(evidenceKey(name, proof), 'verifies', criterion.key, line);
    file.link(document.statePart(criterion, { line, end: textEnd }), 'part_of', key, line);
  });
};

function fileReference(written: string): string {
  const path = plainReference(written).replace(/^(code|test):/, '');
  return FILE_PREFIX + (repositoryPath(path) || '**');
}

const KIND_OF_CATEGORY = new Map<string, Kind>([
  ['benchmarks', 'benchmark'],
  ['specs', 'spec'],
  ['usecases', 'use_case'],
]);

export const readUseCase: DocumentReader = (document, name) => {
  const key = `use_case:${name}`;
  const { properties, file } = document;
  // Leaving a need out would raise the readiness, so a list that cannot be read fails the whole file.
  const refuse = (line: number, problem: string): never => {
    throw new Unreadable(problem, line);
  };
  for (const { name: category, value } of properties.entries('requires')) {
    const kind = KIND_OF_CATEGORY.get(foldKey(category));
    for (const { text, line } of listOf(category, value, refuse)) {
      file.link(key, 'requires', kind ? plainReference(text, kind) : capabilityKey(category, text), line);
    }
  }
  document.linkTo(key, 'serves', 'market', 'market');
  const fields = { platform_fit: properties.number('platform_fit'), dev_cost: properties.number('dev_cost') };
  document.state(key, { fields });
};

function capabilityKey(category: string, written: string): string {
  const reference = plainReference(written);
  return reference.startsWith('capability:') ? reference : `capability:${category}/${written}`;
}
