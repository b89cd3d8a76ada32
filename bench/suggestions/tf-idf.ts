type Vector = Map<string, number>;

const wordsOf = (text: string): string[] =>
  (text.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());

/** The baseline: the cosine of tf-idf vectors, over words and the parts of identifiers. Gives paths, best first. */
export function tfIdf(
  texts: ReadonlyMap<string, string>,
): (query: string) => { path: string; score: number }[] {
  const holders = new Map<string, number>();
  for (const text of texts.values())
    for (const word of new Set(wordsOf(text))) holders.set(word, (holders.get(word) ?? 0) + 1);
  const vectorOf = (text: string): Vector => {
    const vector: Vector = new Map();
    for (const word of wordsOf(text))
      vector.set(word, (vector.get(word) ?? 0) + Math.log(texts.size / (holders.get(word) ?? texts.size)));
    const length = Math.sqrt([...vector.values()].reduce((sum, value) => sum + value ** 2, 0)) || 1;
    return new Map(Array.from(vector, ([word, value]) => [word, value / length]));
  };
  const vectors = Array.from(texts, ([path, text]) => ({ path, vector: vectorOf(text) }));
  return (query) => {
    const wanted = [...vectorOf(query)];
    return vectors
      .map(({ path, vector }) => ({
        path,
        score: wanted.reduce((sum, [word, value]) => sum + value * (vector.get(word) ?? 0), 0),
      }))
      .sort((a, b) => b.score - a.score);
  };
}
