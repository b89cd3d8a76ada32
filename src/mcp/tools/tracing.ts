import { z } from 'zod';
import { readyToChange } from '../../client/session.js';
import {
  decideLinks,
  decisionText,
  GAPS,
  groundsText,
  ROLE_WORDS,
  unitText,
} from '../../client/suggestions.js';
import { printable } from '../../client/wording.js';
import { lineOf, quoted } from '../lines.js';
import { defineTool } from '../tool.js';

const SHOWN_SUGGESTIONS = 3;

export const suggest = defineTool({
  name: 'suggest',
  description:
    'Gives the next requirements that lack code or tests, each with the functions or test cases that may be for it, and their code.',
  input: {
    key: z.string().optional().describe('Only this requirement, or those of this spec, change or ticket.'),
    limit: z.int().min(1).max(4).default(2).describe('How many gaps.'),
    after: z.string().optional().describe('The cursor that the last answer gave.'),
  },
  async answer({ query }, { key, limit, after }) {
    const { linkGaps: gaps } = await query(GAPS, { key, first: limit, withText: true, ...{ after } });
    if (gaps.nodes.length === 0) return ['No more requirements lack code or tests.'];
    return [
      ...gaps.nodes.flatMap(({ requirement, role, suggestions }) => [
        `${lineOf(requirement)} lacks ${ROLE_WORDS[role] === 'code' ? 'code' : 'a test'}.`,
        ...quoted(requirement.body ?? null, 1200),
        ...(suggestions.length === 0
          ? ['Nothing fits. Search for it yourself, or report that it is not built.']
          : []),
        ...suggestions
          .slice(0, SHOWN_SUGGESTIONS)
          .flatMap((each) => [
            `- ${unitText(each)} (line ${each.line}; score ${each.score}${each.confident ? ', confident' : ''}; ${groundsText(each)})`,
            ...quoted(each.code ?? null, 1500),
          ]),
        '',
      ]),
      gaps.pageInfo.hasNextPage
        ? printable(`There are more. Pass after: ${gaps.pageInfo.endCursor}`)
        : 'That was the last.',
    ];
  },
});

export const link = defineTool({
  name: 'link',
  description:
    'Records in trk.links that a function or test case is for a requirement, or is not. Read the code first: an accepted link counts as coverage.',
  input: {
    key: z.string().describe('The requirement.'),
    path: z.string().describe("The source file, from the repository's root."),
    symbol: z.string().optional().describe('What follows the first `::`. Leave it out for the whole file.'),
    verdict: z.enum(['accept', 'reject']),
    reason: z.string().min(1).describe('What in the code decided it, in one sentence.'),
  },
  writes: 'additively',
  async answer(session, { verdict, ...link }) {
    const decisions = await decideLinks(await readyToChange(session), [
      { ...link, verdict: verdict === 'accept' ? 'ACCEPTED' : 'REJECTED' },
    ]);
    return decisions.map(decisionText);
  },
});

export function traceFeaturePrompt(feature: string, mayWrite: boolean): string {
  return [
    `Trace ${JSON.stringify(feature)} from its requirements to its code and tests.`,
    '1. Call `readiness` for it, to see what it lacks.',
    '2. Call `suggest` with its key. Read each requirement, and each candidate. Open the file when the excerpt is not enough.',
    mayWrite
      ? '3. Call `link` for each candidate that you have judged, with your reason.'
      : '3. This server cannot write, so list a `trk link KEY PATH::SYMBOL` command for each candidate that is right.',
    '   Accept code only if it does what the requirement says, and a test only if it would fail without that. Shared words are not enough.',
    '4. Where no candidate is right, search the repository. If nothing does the work, link nothing.',
    '5. Go on with the cursor until no gap is left. Then call `readiness` again, and report what is linked, and what is claimed but not built.',
  ].join('\n');
}
