// The findings that a team has accepted, in a file that it commits, so that a gate fails only on new ones.
import type { FileWrite } from '../model/file-write.js';
import { findingIdentity, type Finding } from '../model/finding.js';
import { decode } from '../readers/text/decode.js';
import { bytesOf } from './repository-files.js';

export const ACCEPTED_FILE = 'trk.accepted';

const HEADER = `# Written by \`trk audit --accept\`. Commit it. Each line is a finding that no gate fails on: its check, item and message.
# Delete a line to have it count again. In a merge conflict, keep the lines of both sides.
`;

type Identified = Pick<Finding, 'check' | 'key' | 'message'>;

export function acceptedIn(root: string): (finding: Identified) => boolean {
  const bytes = bytesOf(root, ACCEPTED_FILE);
  const lines = new Set(
    bytes
      ? decode(bytes)
          .text.split('\n')
          .map((line) => line.trim())
      : [],
  );
  return (finding) => lines.has(findingIdentity(finding).trim());
}

export function acceptedFile(findings: readonly Identified[]): FileWrite {
  const lines = [...new Set(findings.map(findingIdentity))].sort();
  return { path: ACCEPTED_FILE, content: HEADER + lines.map((line) => `${line}\n`).join('') };
}
