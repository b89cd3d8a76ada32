import { finding } from '../../model/finding.js';
import { nameOf } from '../../model/keys.js';
import { fromEach } from '../incremental-cache.js';

/** Each source file is read alone, so only the graph can tell that none of them had a keyword. */
export const keywordsNotFound = fromEach('requirement', (graph, requirement) => {
  const { key, semantics } = requirement;
  if (!semantics.sought) return [];
  const files = [...graph.referrers(key, 'implements', 'code'), ...graph.referrers(key, 'verifies', 'test')];
  const paths = files.map((file) => nameOf(file.key));
  return semantics.sought
    .filter(({ path }) => (path ? !paths.includes(path) : paths.length === 0))
    .map(({ keyword, path }) =>
      finding(
        'REFERENCE_NOT_FOUND',
        requirement,
        `${key} refers to "${keyword}", which is ${path ? `not in ${path}` : 'in no source file'}.`,
        'Correct the keyword, or write the code or test that has it.',
      ),
    );
});
