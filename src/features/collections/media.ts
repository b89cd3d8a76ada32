export const UNKNOWN_MEDIA = 'application/octet-stream';

/** How each format starts, read as Latin-1. */
const SIGNATURES: readonly (readonly [string, RegExp])[] = [
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/avif', /^.{4}ftypavif/s],
  ['image/heic', /^.{4}ftyp(hei[cx]|mif1)/s],
  ['application/pdf', /^%PDF-/],
  ['audio/wav', /^RIFF.{4}WAVE/s],
  ['audio/flac', /^fLaC/],
  ['video/ogg', /^OggS.{24}\x80theora/s],
  ['audio/ogg', /^OggS/],
  ['audio/aac', /^\xff[\xf1\xf9]/],
  ['audio/mpeg', /^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/],
  ['audio/mp4', /^.{4}ftypM4[AB] /s],
  ['video/quicktime', /^.{4}ftypqt/s],
  ['video/mp4', /^.{4}ftyp/s],
  ['video/webm', /^.E\xdf\xa3/s],
  ['video/x-msvideo', /^RIFF.{4}AVI /s],
  ['image/svg+xml', /^(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg[\s>/]/],
];

/** The bytes decide, never the uploader, so that a page cannot pass for a picture. */
export function mediaTypeOf(data: Buffer): string {
  const start = data.toString('latin1', 0, 1024);
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? UNKNOWN_MEDIA;
}
