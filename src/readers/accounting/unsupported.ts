export interface UnsupportedTool {
  readonly tool: string;
  readonly place: string;
  /** The first of its files, which carries the finding. */
  readonly path: string;
}

/** The first group of a pattern is the place that the finding names. */
const TOOLS: readonly (readonly [tool: string, files: RegExp])[] = [
  ['Agent OS', /^((?:.*\/)?\.?agent-os\/specs)\//],
  ['Beads', /^((?:.*\/)?\.beads)\/(issues|beads)\.jsonl$/],
  ['Claude Code PM', /^((?:.*\/)?\.claude\/epics)\/.*\.md$/],
  ['Conductor', /^((?:.*\/)?conductor\/tracks)\/.*\.md$/],
  ['Get Shit Done', /^((?:.*\/)?\.planning\/phases)\/.*\.md$/],
  ['MoAI', /^((?:.*\/)?\.moai\/specs)\/.*\.md$/],
  ['Spec Workflow', /^((?:.*\/)?\.(?:spec-workflow|claude)\/specs)\/.*\.md$/],
  ['TRLC', /^(.*\.trlc)$/],
];
const ANY = /agent-os\/|\.beads\/|\.claude\/|conductor\/|\.planning\/|\.moai\/|\.spec-workflow\/|\.trlc$/;

/** The planning tools that have files in a repository, but no reader here. Each is given once. */
export function unsupportedTools(paths: readonly string[]): UnsupportedTool[] {
  const likely = paths.filter((path) => ANY.test(path));
  return TOOLS.flatMap(([tool, files]) => {
    const path = likely.find((each) => files.test(each));
    return path === undefined ? [] : { tool, path, place: files.exec(path)?.[1] ?? path };
  });
}
