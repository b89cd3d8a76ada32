import type { FileWrite } from '../../../model/file-write.js';
import type { GeneratedPage } from '../keel/pages.js';
import { DocumentEdit } from './document-edit.js';
import { type RepositoryFiles } from './repository.js';
import { marked } from './scaffolds.js';

/**
 * The writes that bring generated pages up to date. Unless `thorough`, a README without the markers is left
 * alone and so is a report that exists: an action changes only what concerns it.
 */
export function writesOfPages(
  files: RepositoryFiles,
  pages: readonly GeneratedPage[],
  thorough: boolean,
): FileWrite[] {
  return pages.flatMap(({ path, region, text }): FileWrite | [] => {
    const before = files.bytesOf(path);
    let content: Buffer;
    if (!region) {
      if (before && !thorough) return [];
      content = Buffer.from(`${text}\n`);
    } else {
      const edit = before && new DocumentEdit(files, path);
      const isMarked = edit?.markdown.comments.some(
        (comment) => comment.text.toUpperCase() === 'BEGIN GENERATED',
      );
      if (!isMarked && !thorough) return [];
      // Keel generates the whole of a board's README, and says so at its top.
      const isAllGenerated =
        !isMarked && edit?.markdown.lines.slice(0, 6).some((line) => /^> Auto-generated\b/.test(line));
      content =
        edit && !isAllGenerated
          ? edit.fill('GENERATED', text).write().content
          : Buffer.from(`# Planning Board\n\n${marked('GENERATED', text)}\n`);
    }
    return before?.equals(content) ? [] : { path, content };
  });
}
