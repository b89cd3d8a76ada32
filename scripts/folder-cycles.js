// Fails if two folders that lie side by side import each other, directly or through others. Types count too.
// It reads the JSON that dependency-cruiser prints, whose own rule would also count a folder and its parent.
import { json } from 'node:stream/consumers';

const imports = new Map();
for (const { source, dependencies } of (await json(process.stdin)).modules) {
  for (const { resolved } of dependencies.filter((each) => each.resolved.startsWith('src/'))) {
    const paths = [source, resolved].map((path) => path.split('/').slice(0, -1));
    const fork = paths[0].findIndex((part, at) => part !== paths[1][at]);
    if (fork < 0 || fork >= paths[1].length) continue;
    const [from, to] = paths.map((parts) => parts.slice(0, fork + 1).join('/'));
    imports.set(from, (imports.get(from) ?? new Map()).set(to, `${source} imports ${resolved}`));
  }
}

for (const start of imports.keys()) {
  const reached = new Map([[start, []]]);
  for (const [folder, way] of reached) {
    for (const [next, example] of imports.get(folder) ?? []) {
      if (next === start) {
        console.error([`${start} is on a cycle of folders:`, ...way, example].join('\n  '));
        process.exitCode = 1;
      } else if (!reached.has(next)) reached.set(next, [...way, example]);
    }
  }
}
