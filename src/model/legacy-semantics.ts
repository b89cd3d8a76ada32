// Up to stored format 3, readers put these facts in an item's fields. Rows of those formats, and the clients of those
// releases, still do. This is frozen: nothing that is added to `Semantics` belongs here.
import { isJsonList, isJsonObject, type JsonObject } from './json.js';
import { compactSemantics, type Semantics } from './semantics.js';

export function legacySemantics(kind: string, path: string | null, fields: JsonObject): Semantics {
  const board = kind === 'spec' && typeof fields.board === 'string' ? fields.board : undefined;
  if (path === null) return compactSemantics({ board });
  const { artifact_type: artifactType, needs, covers, keel } = fields;
  const isTyped = kind === 'requirement' && typeof artifactType === 'string' && isJsonList(needs);
  const isKeel = isJsonObject(keel) && isJsonList(keel.documents);
  return compactSemantics({
    board,
    archived: kind === 'ticket' && fields.archived === true && /(^|\/)changes\/archive\//i.test(path),
    framework: fields.kb_tree === 'framework' && /^(kb\/)?commonplace\//.test(path),
    ...(isTyped && { artifactType, needs: needs.map(String), proposed: fields.proposed === true }),
    ...((kind === 'code' || kind === 'test') &&
      isJsonObject(covers) && { covers: covers as Semantics['covers'] }),
    ...(isKeel && {
      method: 'keel',
      placeholders: keel.placeholders as unknown as Semantics['placeholders'],
    }),
  });
}
