import { foldStatus } from '../../model/phases.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { annotationIn, isMalformed, methodsIn } from './annotation.js';
import { evidenceKey } from './evidence.js';
import { commonFacts, consultAll, onBoard, type Facts, type Siblings } from './facts.js';
import { checkFrontMatter } from './front-matter.js';
import { lackingIn, reflectedUnits } from './units.js';

const LABEL = /\[(SRS-[A-Z\d-]{1,40}|NFR-\d+)\/AC-\d+\] ?/gi;

/** `folder` is the story's folder, and `evidence` has the names of the files in its EVIDENCE. */
export function readStory(
  file: SourceFile,
  folder: string,
  evidence: readonly string[],
  siblings: Siblings,
): void {
  const document = new Document(file);
  const { properties, markdown } = document;
  const id = properties.text('id') ?? folder;
  const key = `ticket:${id}`;
  checkFrontMatter(document, key, folder);
  const scope = properties.text('scope');
  const [epic, voyage] = scope?.split('/').map((part) => part.trim()) ?? [];
  if (epic)
    file.link(voyage ? `voyage:${voyage}` : `epic:${epic}`, 'includes', key, properties.lineOf('scope') ?? 1);
  document.linkFrom('governed-by', 'decides', key, 'adr');
  document.linkTo(key, 'depends_on', 'blocked_by', 'ticket');
  const status = properties.text('status');
  // A rejected story goes back to its author. Elsewhere the word means that work was given up.
  document.state(key, {
    phase: foldStatus(status ?? '') === 'rejected' ? 'OPEN' : undefined,
    ...onBoard(storyFacts(document, siblings), { scope }),
  });

  const unnamed = new Set(evidence);
  document.criteria().forEach(({ text, checked, line, textEnd }, index) => {
    const span = { line, end: textEnd };
    const { method, phases, proofs, lead } = annotationIn(markdown, span);
    // As in Keel, a label in the comment counts when the criterion's text has none.
    const labels = [...(text.search(LABEL) >= 0 ? text : lead).matchAll(LABEL)];
    const fields = {
      checked,
      labels: labels.map(([label]) => label.trim().slice(1, -1)),
      verify: method,
      phases,
    };
    const criterion = document.statePart(
      { key: `criterion:${id}#${index + 1}`, title: text.replace(LABEL, ''), fields },
      span,
    );
    file.link(criterion, 'part_of', key, line);
    if (isMalformed(method ?? '') || methodsIn(markdown, span).size > 1) {
      const message = `The annotation of ${criterion} lacks a comma, or gives more than one method.`;
      const fix = 'Write <!-- verify: <command>, SRS-01:start:end -->, with one method for a criterion.';
      file.report('MALFORMED_VERIFICATION', line, message, fix, criterion);
    }

    for (const [label, cited = ''] of labels) {
      if (voyage) {
        const requirement = `requirement:${voyage}#${cited.toUpperCase()}`;
        file.link(criterion, 'implements', requirement, line);
        file.link(key, 'addresses', requirement, line);
      } else {
        const message = `${label.trim()} makes no link, since the story belongs to no voyage.`;
        file.report(
          'INVALID_REFERENCE',
          line,
          message,
          'Give the story a `scope` of <epic>/<voyage>.',
          criterion,
        );
      }
    }
    for (const proof of proofs) {
      file.link(evidenceKey(folder, proof), 'verifies', criterion, line);
      unnamed.delete(proof);
    }
  });
  // Evidence that no criterion names still belongs to the story, but proves none of its requirements.
  for (const name of unnamed) file.link(evidenceKey(folder, name), 'verifies', key, 1);
}

function storyFacts({ file, markdown }: Document, siblings: Siblings): Facts {
  const documents = consultAll(file, siblings);
  const reflection = documents.get('REFLECT.md');
  const units = (reflection ? reflectedUnits(reflection) : []).map((unit) => ({
    title: unit.title,
    insight: unit.cells.get('insight')?.text ?? '',
    linked: unit.cells.has('linked_knowledge_ids'),
    lacks: lackingIn(unit),
  }));
  return { ...commonFacts(file, markdown, siblings, documents), ...(units.length > 0 && { units }) };
}
