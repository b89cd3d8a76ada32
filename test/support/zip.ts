import { crc32, deflateRawSync } from 'node:zlib';

/** An archive of some files, by name. JSZip takes many seconds over the sizes that the limits are tested at. */
export function zipOf(files) {
  const numbers = (bytes, ...values) =>
    Buffer.concat(values.map((value) => Buffer.from(Uint32Array.of(value).buffer, 0, bytes)));
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, given] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(given)];
    const packed = deflateRawSync(content, { level: 1 });
    // The version needed, UTF-8 names, deflate, and midnight on 1980-01-01.
    const header = [
      numbers(2, 20, 0x800, 8, 0, 33),
      numbers(4, crc32(content), packed.length, content.length),
      numbers(2, name.length, 0),
    ];
    entries.push(Buffer.concat([numbers(4, 0x04034b50), ...header, name, packed]));
    directory.push(
      Buffer.concat([
        numbers(4, 0x02014b50),
        numbers(2, 20),
        ...header,
        numbers(2, 0, 0, 0),
        numbers(4, 0, offset),
        name,
      ]),
    );
    offset += entries.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    numbers(4, 0x06054b50),
    numbers(2, 0, 0, entries.length, entries.length),
    numbers(4, listing.length, offset),
    numbers(2, 0),
  ];
  return Buffer.concat([...entries, listing, ...end]);
}
