import { groupBy } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { sourceFilesAt } from '../code/named-files.js';
import { isDeepAmongTests } from '../foreign.js';
import { isIndexPage, MARKDOWN, stemOf, type Format, type Job, type Listing } from '../format.js';
import { passedOver, rooted } from '../roots.js';
import { readPlanDocument, readSprint } from './documents.js';
import { planOf, storiesFor, storyNamed, type Files } from './plan.js';
import { readStory } from './story.js';

const INSTALLED = /^(.*?\/)??(?:[._]bmad(?:-core)?)\//i;
const OUTPUT = /^(.*?\/)??(?:_bmad-output|docs)\/(.+)$/i;
const STORIES = /^(stories|sprint-artifacts|implementation-artifacts)\//i;
const PRD = /^(planning-artifacts\/)?((.*-)?prd(-[^/]*)?|prd\/[^/]+)\.md$/i;
const EPICS = /^(planning-artifacts\/)?(epics?(-[^/]*)?|epics\/[^/]+)\.md$/i;
const QUICK_SPEC = /-artifacts\/(tech-)?spec-(?!wip|epic)[^/]+$/i;
const SPRINT = /(^|\/)sprint-status\.ya?ml$/i;
/** Reviews of a story or a PRD, which share its name. */
const REVIEW = /[-_.](validation-report|validation|retro|retrospective)([-_.]\d[\d-]*)?\.md$/i;

export const bmad: Format = {
  name: 'BMAD',
  lookedFor: () => ['_bmad-output', 'docs/stories/*.story.md'],
  jobs(listing) {
    const installed = groupBy(
      listing.paths.filter((path) => INSTALLED.test(path)),
      (path) => INSTALLED.exec(path)?.[1] ?? '',
    );
    const outputs = listing.paths.flatMap((path) => {
      const [, root = '', inner] = OUTPUT.exec(path) ?? [];
      return inner === undefined || REVIEW.test(path) || isDeepAmongTests(root + 'docs/', listing)
        ? []
        : { path, root, inner };
    });
    const jobs = [...groupBy(outputs, ({ root }) => root)].flatMap(([root, members]) => {
      const matching = (pattern: RegExp): string[] =>
        members.filter(({ inner }) => pattern.test(inner) && !isIndexPage(inner)).map(({ path }) => path);
      const stories = matching(STORIES).filter(
        (path) =>
          MARKDOWN.test(path) &&
          !/\/archived?\//i.test(path) &&
          (storyNamed(stemOf(path)) ?? QUICK_SPEC.test(path)),
      );
      // Shards come first: once a document is split, they are what is edited.
      const shardsFirst = (paths: string[]): string[] =>
        paths.toSorted((a, b) => b.split('/').length - a.split('/').length);
      const files = {
        prds: shardsFirst(matching(PRD)),
        epics: shardsFirst(matching(EPICS)),
        stories,
        sprint: matching(SPRINT)[0],
      };
      // Any project may have a PRD, or a folder of stories.
      const isBmad =
        installed.has(root) ||
        files.sprint !== undefined ||
        members.some(({ path }) => /_bmad-output\//i.test(path)) ||
        stories.some((path) => /\.story\.md$/i.test(path) || files.prds.length > 0);
      return isBmad ? rooted(root, jobsOf(listing, root, files)) : [];
    });
    return jobs.length > 0 ? [...jobs, ...passedOver([...installed.values()].flat())] : [];
  },
};

function jobsOf(listing: Listing, root: string, files: Files): Job[] {
  const plan = planOf(listing, files);
  const sources = sourceFilesAt(listing, root);
  const context = digestOf(JSON.stringify(plan));
  return [
    ...plan.stories
      .filter(({ hasFile }) => hasFile)
      .map((story): Job => ({
        path: story.path,
        context: context + sources.digest,
        read: (file) => readStory(file, plan, story, sources),
      })),
    ...plan.documents.map((document): Job => ({
      path: document.path,
      consults: [
        // So that an id which it repeats from one of these does not pass for one that was lost.
        ...files.prds.filter((path) => path !== document.path),
        ...storiesFor(plan, document).flatMap(({ path, hasFile, status }) =>
          hasFile && !status ? path : [],
        ),
      ],
      context,
      read: (file) => readPlanDocument(file, plan, document),
    })),
    ...(files.sprint
      ? [{ path: files.sprint, context, read: (file) => readSprint(file, plan) } satisfies Job]
      : []),
  ];
}
