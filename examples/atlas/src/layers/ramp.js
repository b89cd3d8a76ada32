/** `stops` are [value, [r, g, b]], in rising order. Gives [r, g, b, alpha]. */
export function colourOf(stops, value) {
  if (value === null) return [0, 0, 0, 0];
  const [low, from] = stops.findLast(([at]) => at <= value) ?? stops[0];
  const [high, to] = stops.find(([at]) => at >= value) ?? stops.at(-1);
  const share = high === low ? 0 : (value - low) / (high - low);
  return [...from.map((channel, i) => Math.round(channel + (to[i] - channel) * share)), 255];
}
