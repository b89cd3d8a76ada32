// The view of a branch is a project of its own, whose slug is that of the tracked project, an @, and the branch.
import { invalid, type TrkError } from './errors.js';

export function branchSlug(project: string, branch: string): string {
  return `${project}@${branch}`;
}

export function parseSlug(slug: string): { project: string; branch?: string } {
  const at = slug.indexOf('@');
  return at < 0 ? { project: slug } : { project: slug.slice(0, at), branch: slug.slice(at + 1) };
}

/** Looser than git's own rule. It only keeps out what cannot be stored or shown. */
export function isBranchName(text: string): boolean {
  return /^[^\s\p{Cc}\p{Cs}]{1,250}$/u.test(text);
}

export function checkBranchName(text: string): void {
  if (!isBranchName(text))
    throw invalid(`${JSON.stringify(text)} cannot name a branch. Use 1 to 250 characters, without spaces.`);
}

/** The name becomes the folder that the source's files lie in. */
export function checkSourceName(text: string): void {
  if (/^[A-Za-z0-9][\w.-]{0,99}$/.test(text)) return;
  throw invalid(
    `${JSON.stringify(text)} cannot name a source. Use up to 100 ASCII letters, digits, dots, hyphens and ` +
      'underscores, starting with a letter or digit.',
  );
}

/** For what only a tracked project can do. */
export function refuseView(slug: string, action: string): void {
  const { project, branch } = parseSlug(slug);
  if (branch !== undefined)
    throw invalid(
      `${JSON.stringify(slug)} is the view of a branch, which cannot ${action}. Name ${JSON.stringify(project)}.`,
    );
}

export function notReplayable(slug: string): TrkError {
  return invalid(
    `"${slug}" has revisions that no replay made, and they are never rewritten. Start another project with ` +
      `\`trk sync --history --project ${parseSlug(slug).project}-history\`.`,
  );
}
