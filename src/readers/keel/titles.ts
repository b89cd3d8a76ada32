const MINOR_WORDS = new Set(
  'a an and as at but by for from in into nor of on or over per so the to up via vs with without yet'.split(
    ' ',
  ),
);

/** Capitalises plain words only, so that code, paths and names such as `iOS` stay as they are. */
export function titleCase(title: string): string {
  return title.replace(/`[^`]*`|\S+/g, (word, at: number) => {
    const isPlain = /^\p{Ll}+(['’-]\p{Ll}+)*[,:;?!]?$/u.test(word);
    if (!isPlain || (at > 0 && MINOR_WORDS.has(word))) return word;
    return word.replace(/^./u, (letter) => letter.toUpperCase());
  });
}
