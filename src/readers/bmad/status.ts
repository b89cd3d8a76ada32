import { knownPhase, type Phase } from '../../model/phases.js';
import type { Semantics } from '../../model/semantics.js';
import { labelledLines, linesUnder, statusFrom } from '../adr/status.js';
import { Document } from '../document.js';
import type { NewItem, SourceFile } from '../source-file.js';
import { configuredPhase } from '../statuses.js';
import type { Markdown } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { Unreadable } from '../text/unreadable.js';
import type { Story } from './plan.js';

/** An approved story is one that may be started, and one that is "Ready for Done" still waits for its owner. */
const PHASES: readonly (readonly [RegExp, Phase])[] = [
  [/^(approved|accepted|drafted|contexted|optional|ready\W*(for|to)\W*(dev|start|implement)\w*)$/i, 'OPEN'],
  [/^(ready\W*for\W*(done|qa|merge|test\w*)|changes\W*re\w+|code\W*review)$/i, 'ACTIVE'],
  [/^implementation\W*complete$/i, 'DONE'],
];

export function statusOf(file: SourceFile, status: string | undefined): Pick<NewItem, 'status' | 'phase'> {
  if (status === undefined) return {};
  return {
    status,
    phase: configuredPhase(file.config, status) ?? PHASES.find(([words]) => words.test(status))?.[1],
  };
}

/** The status in a story's own file. */
export function writtenStatus({ markdown, properties }: Document): Located | undefined {
  const line = statusLine(markdown);
  const text =
    properties.text('status') ?? (line && statusFrom([line])?.replace(/^[^\p{L}]+|[^\p{L}]+$/gu, ''));
  return text ? { text, line: line?.line ?? 1 } : undefined;
}

function statusLine(markdown: Markdown): Located | undefined {
  const heading = markdown.sections.find(({ title }) => /^Status:/i.test(title));
  const inHeading = heading && { text: heading.title.replace(/^Status: */i, ''), line: heading.line };
  const lines = [labelledLines(markdown).get('status'), inHeading, linesUnder(markdown, 'Status')[0]];
  const [first] = lines.flatMap((each) => each ?? []).sort((a, b) => a.line - b.line);
  return first && { ...first, text: first.text.replace(/^[*_]*(Current )?Status[*_]*:[*_]*/i, '') };
}

/** How far some stories have got. The job has to consult the files of those that the sprint gives no status. */
export function progressOf(file: SourceFile, stories: readonly Story[]): Semantics['featureTasks'] {
  const inFile = ({ path, hasFile }: Story): string | undefined => {
    try {
      return hasFile ? writtenStatus(new Document(file.consult(path)))?.text : undefined;
    } catch (error) {
      if (error instanceof Unreadable) return undefined;
      throw error;
    }
  };
  const isOver = (story: Story): boolean => {
    const status = story.status ?? inFile(story) ?? '';
    const phase = statusOf(file, status).phase ?? knownPhase(status);
    return phase === 'DONE' || phase === 'DROPPED';
  };
  return stories.length === 0 ? 'NONE' : stories.every(isOver) ? 'DONE' : 'OPEN';
}
