export const COLLECTION_LIMITS = {
  /** Of the fields of an item that has a type, as JSON. Blobs do not count. */
  fieldBytes: 1 << 20,
  /** A match takes time in proportion to both of these: the length of the text, and the instructions of the pattern. */
  patternText: 10_000,
  patternSize: 2000,
  blobBytes: 8 << 20,
  collectionDepth: 32,
  itemsPerCollection: 1_000_000,
  /** Of any coordinate or size. Sums and squares of such numbers stay finite. */
  coordinate: 1e12,
  scriptMilliseconds: 1000,
  /** For all the scripts of one commit, which holds its project's lock meanwhile. */
  commitScriptMilliseconds: 10_000,
  scriptBytes: 64 << 20,
} as const;
