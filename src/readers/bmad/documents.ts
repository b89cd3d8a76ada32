import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { textOf } from '../text/spans.js';
import { epicOf, storyKey } from './ids.js';
import { outlineOf } from './outline.js';
import { epicNamed, sprintEntries, storiesFor, storyNamed, type Plan, type PlanDocument } from './plan.js';
import { progressOf, statusOf } from './status.js';

export function linkToEpic(file: SourceFile, plan: Plan, story: string, line: number): void {
  if (plan.epics[epicOf(story)]) file.link(storyKey(story), 'part_of', `epic:${epicOf(story)}`, line);
}

/** A PRD or a list of epics. */
export function readPlanDocument(file: SourceFile, plan: Plan, planned: PlanDocument): void {
  const { spec, isHead, own, keys, stories } = planned;
  const document = new Document(file);
  const { markdown } = document;
  const outline = outlineOf(markdown);
  const requirements = outline.requirements.filter(({ id }) => own.includes(id));
  // The status in its front matter is that of the writing.
  if (isHead) document.state(`spec:${spec}`, { status: undefined }, requirements);
  const featureTasks = requirements.length > 0 ? progressOf(file, storiesFor(plan, planned)) : undefined;
  for (const entry of requirements) {
    const requirement = {
      key: keys[entry.id] as string,
      title: entry.title,
      semantics: { featureTasks, needsAllTasks: true },
    };
    file.link(document.statePart(requirement, entry), 'part_of', `spec:${spec}`, entry.line);
  }
  // An epic is often listed first, and then given in full.
  for (const { id, title, line } of new Map(outline.epics.map((epic) => [epic.id, epic])).values()) {
    const epic = plan.epics[id];
    if (epic?.path === file.path)
      file.item({ key: `epic:${id}`, title, line, ...statusOf(file, epic.status) });
  }
  const stated = new Set(plan.stories.filter(({ path }) => path === file.path).map(({ id }) => id));
  for (const { id, title, line, end } of outline.stories) {
    const meant = stories[id];
    if (stated.delete(id)) {
      const body = textOf(markdown, [{ line: line + 1, end }]);
      file.item({ key: storyKey(id), title, line, body, semantics: { unmarked: true } });
    }
    if (meant) linkToEpic(file, plan, meant, line);
  }

  const headed = new Set(outline.stories.map(({ id }) => id));
  const all = plan.stories.map(({ id }) => id);
  const meantBy = (id: string): string[] =>
    headed.has(id) ? [stories[id] ?? []].flat() : all.filter((each) => each === id);
  const storiesIn = (epic: string): string[] => {
    const listed = [...headed].filter((id) => epicOf(id) === epic);
    return listed.length > 0 ? listed.flatMap(meantBy) : all.filter((id) => epicOf(id) === epic);
  };
  const placed = new Set(
    outline.mappings.flatMap((each) => (each.stories.length > 0 ? each.requirements : [])),
  );
  for (const { line, requirements: cited, stories: named, epics } of outline.mappings) {
    for (const id of cited) {
      const key = keys[id];
      if (!key) continue;
      for (const story of named.flatMap(meantBy))
        file.link(storyKey(story), 'implements', key, line, { inferred: true });
      // Which of an epic's stories is for it is not said, so none of them lends it any proof.
      for (const story of placed.has(id) ? [] : epics.flatMap(storiesIn))
        file.link(storyKey(story), 'addresses', key, line, { inferred: true });
    }
  }
}

/** States the epics and stories that no other file has. */
export function readSprint(file: SourceFile, plan: Plan): void {
  const stated = new Set(plan.stories.filter(({ path }) => path === file.path).map(({ id }) => id));
  for (const { name, line, status } of sprintEntries(file.properties(file.yaml()))) {
    const [epic, story] = [epicNamed(name), storyNamed(name)];
    if (epic !== undefined && plan.epics[epic]?.path === file.path) {
      file.item({ key: `epic:${epic}`, title: `Epic ${epic}`, line, ...statusOf(file, status) });
    } else if (story && stated.delete(story.id)) {
      const title = story.slug.replaceAll('-', ' ');
      file.item({
        key: storyKey(story.id),
        title,
        line,
        ...statusOf(file, status),
        semantics: { unmarked: true },
      });
      linkToEpic(file, plan, story.id, line);
    }
  }
}
