import { createHash } from 'node:crypto';

// [[claim:max_upload_mb=50]]
const MAX_BYTES = 50_000_000;

export function register(catalog, name, bytes) {
  if (bytes.length > MAX_BYTES) throw new RangeError(`${name} is over 50 MB`);
  const id = createHash('sha256').update(bytes).digest('hex');
  if (!catalog.has(id)) catalog.set(id, { id, name, bytes });
  return catalog.get(id);
}
