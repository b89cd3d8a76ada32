import { sourceFilesAt } from '../code/named-files.js';
import type { Format } from '../format.js';
import { byRoot, passedOver, rooted } from '../roots.js';
import { doneKeys, readTasks } from './tasks.js';

export const taskMaster: Format = {
  name: 'Task Master',
  lookedFor: () => ['.taskmaster/tasks'],
  jobs: (listing) =>
    byRoot(listing.paths, '.taskmaster').flatMap(([root, paths]) => {
      const path = paths.find((each) =>
        /^\.taskmaster\/(tasks\/)?tasks\.json$/i.test(each.slice(root.length)),
      );
      if (path === undefined) return [];
      const sources = sourceFilesAt(listing, root);
      return [
        ...rooted(root, [
          {
            path,
            context: sources.digest,
            read: (file) => readTasks(file, sources),
            doneIn: (text) => doneKeys(text, root),
          },
        ]),
        // The tool writes each task out again as a file of its own.
        ...passedOver(paths.filter((each) => /\/task_[^/]*\.(txt|md)$/i.test(each))),
      ];
    }),
};
