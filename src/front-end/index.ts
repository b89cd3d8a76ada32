// `trk-graph/client`. It imports nothing outside this folder, so a page that uses it bundles none of the server.
export { apolloCacheConfig, relayEnvironmentConfig, relaySchemaConfig, urqlCacheConfig } from './caches.js';
export { resumable, type ResumeOptions } from './resumable.js';
export { possibleTypes } from './schema-shape.js';
