const tiles = new Map();

export async function tile(url) {
  if (!tiles.has(url)) tiles.set(url, await (await fetch(url)).arrayBuffer());
  return tiles.get(url);
}
