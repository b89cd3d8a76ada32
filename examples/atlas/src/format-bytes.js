export function formatBytes(bytes) {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return `${Math.round(bytes / 1000 ** power)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}
