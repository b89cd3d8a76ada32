import { definitionIn } from '../../model/type-definitions.js';
import { LINK_TYPES, type LinkType } from '../../model/link.js';
import { CONFIG_FILES, repositoryPath } from '../config.js';
import { Document } from '../document.js';
import { filesIn, isIndexPage, isTemplate, MARKDOWN, stemOf, type Format, type Job } from '../format.js';
import type { SourceFile } from '../source-file.js';
import type { DeclaredType } from './declarations.js';

/** The item types that `trk.yaml` declares, and the documents of those that are the project's own kinds. */
export const declaredTypes: Format = {
  name: 'declared types',
  lookedFor: ({ types }) => types.flatMap(({ paths }) => paths),
  jobs(listing) {
    const { types } = listing.config;
    const path = CONFIG_FILES.find((name) => listing.paths.includes(name));
    if (path === undefined || types.length === 0) return [];
    const documents = types.flatMap((type) =>
      filesIn(listing, type.paths.map(repositoryPath), MARKDOWN)
        .filter(({ inner }) => !isTemplate(inner) && !isIndexPage(inner))
        .map((found): Job => ({ path: found.path, read: (file) => readDocument(file, type) })),
    );
    return [{ path, read: readTypes }, ...documents];
  },
};

function readTypes(file: SourceFile): void {
  for (const { name, title, line, definition } of file.config.types) {
    file.item({ key: `item_type:${name}`, title, line, fields: definition });
  }
}

/** A front matter key that names a type of link makes such links, unless the type has a field of that name. */
function readDocument(file: SourceFile, { name: kind, definition }: DeclaredType): void {
  const document = new Document(file);
  const name = document.properties.text('id') ?? stemOf(file.path);
  const key = name.startsWith(`${kind}:`) ? name : `${kind}:${name}`;
  const fields = definitionIn({ fields: definition }).fields.map((field) => field.name);
  for (const type of Object.keys(LINK_TYPES) as LinkType[]) {
    if (!fields.includes(type)) document.linkTo(key, type, type);
  }
  document.state(key);
}
