export interface Line {
  readonly sign: '-' | '+' | ' ';
  readonly text: string;
}

/** Past this many pairs of lines, the part that differs is shown as replaced whole. */
const MOST_PAIRS = 1_000_000;

const signed = (sign: Line['sign'], lines: readonly string[]): Line[] =>
  lines.map((text) => ({ sign, text }));

/** By the longest common subsequence. */
function align(old: readonly string[], now: readonly string[]): Line[] {
  if (old.length * now.length > MOST_PAIRS) return [...signed('-', old), ...signed('+', now)];
  const lengths = new Uint16Array((old.length + 1) * (now.length + 1));
  const at = (i: number, j: number): number => i * (now.length + 1) + j;
  const common = (i: number, j: number): number => lengths[at(i, j)] ?? 0;
  for (let i = old.length - 1; i >= 0; i--)
    for (let j = now.length - 1; j >= 0; j--)
      lengths[at(i, j)] =
        old[i] === now[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));

  const lines: Line[] = [];
  let [i, j] = [0, 0];
  while (i < old.length && j < now.length) {
    const sign = old[i] === now[j] ? ' ' : common(i + 1, j) >= common(i, j + 1) ? '-' : '+';
    lines.push({ sign, text: (sign === '+' ? now[j] : old[i]) ?? '' });
    if (sign !== '+') i++;
    if (sign !== '-') j++;
  }
  return [...lines, ...signed('-', old.slice(i)), ...signed('+', now.slice(j))];
}

export function diffLines(before: string, after: string): Line[] {
  const [old, now] = [before.split('\n'), after.split('\n')];
  const most = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === now[head]) head++;
  while (tail < most - head && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  return [
    ...signed(' ', old.slice(0, head)),
    ...align(old.slice(head, old.length - tail), now.slice(head, now.length - tail)),
    ...signed(' ', old.slice(old.length - tail)),
  ];
}
