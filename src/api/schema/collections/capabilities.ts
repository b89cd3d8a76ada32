import { COLLECTION_LIMITS } from '../../../model/collection-limits.js';
import { PROTOCOL_VERSION } from '../../../model/protocol.js';
import { builder } from '../../builder.js';
import { ServerInfoRef } from '../vocabulary.js';

const ServerCapabilitiesRef = builder.objectRef<typeof COLLECTION_LIMITS>('ServerCapabilities').implement({
  description: 'What this server can do with types and collections, and the limits that it enforces on them.',
  fields: (t) => {
    const supported = (description: string) => t.boolean({ description, resolve: () => true });
    return {
      supportsSpatialQueries: supported('`Collection.contents` takes bounds and distances.'),
      supportsScripting: supported('Types can have scripts.'),
      supportsBulkOperations: supported('`batch` makes many edits as one commit.'),
      supportsRealTimeSync: supported('`changes` follows every commit.'),
      maxFieldBytes: t.exposeInt('fieldBytes', {
        description: 'Of the fields of an item that has a type, as JSON.',
      }),
      maxBlobBytes: t.exposeInt('blobBytes', { description: 'Of one blob.' }),
      maxPatternTextLength: t.exposeInt('patternText', {
        description: 'Of a text whose field has a pattern.',
      }),
      maxCollectionDepth: t.exposeInt('collectionDepth', {
        description: 'How many collections can lie one within another.',
      }),
      maxItemsPerCollection: t.exposeInt('itemsPerCollection', {
        description: 'Of different items placed directly in one.',
      }),
      scriptMilliseconds: t.exposeInt('scriptMilliseconds', { description: 'For one run of a script.' }),
      commitScriptMilliseconds: t.exposeInt('commitScriptMilliseconds', {
        description: 'For all the scripts of one commit.',
      }),
      scriptMemoryBytes: t.exposeInt('scriptBytes', { description: 'Of the sandbox in which scripts run.' }),
    };
  },
});

builder.objectFields(ServerInfoRef, (t) => ({
  name: t.string({ description: 'The name of the program.', resolve: () => 'trk' }),
  protocolVersion: t.int({
    description:
      'The version of the Commonplace data model that it follows. A request may state its own, as the extension `protocolVersion`.',
    resolve: () => PROTOCOL_VERSION,
  }),
  capabilities: t.field({
    type: ServerCapabilitiesRef,
    description: 'What it can do with types and collections.',
    resolve: () => COLLECTION_LIMITS,
  }),
}));
