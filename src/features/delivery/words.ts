/** The command of a kind: `trk story` is for tickets. */
export function nounOf(kind: string): string {
  return kind === 'ticket' ? 'story' : kind;
}

/** A text as one word to a POSIX shell, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
