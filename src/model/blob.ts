export interface BlobFacts {
  readonly hash: string;
  readonly mediaType: string;
  readonly size: number;
}

export type FindBlobs = (hashes: readonly string[]) => Promise<ReadonlyMap<string, BlobFacts>>;
