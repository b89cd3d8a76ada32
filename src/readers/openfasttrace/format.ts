import { filesIn, isTemplate, MARKDOWN, type Format } from '../format.js';
import { mayHoldItems } from './items.js';
import { readTags } from './tags.js';

/** Items may stand in any Markdown and tags in any source file, so the readers of those look for them. */
export const openFastTrace: Format = {
  name: 'OpenFastTrace',
  lookedFor: () => ['*.md with ids such as req~name~1'],
  jobs: () => [],
  markers: () => ({ read: readTags }),
  isPresent: (listing) =>
    filesIn(listing, listing.config.paths.openfasttrace, MARKDOWN).some(
      ({ path }) => !isTemplate(path) && mayHoldItems(listing.setting(path) ?? ''),
    ),
};
