import { readSource } from '../code/format.js';
import { filesIn, isTemplate, MARKDOWN, type Format } from '../format.js';
import { mayHoldItems } from './items.js';
import { holdsTags } from './tags.js';

/** Models, feature files and the like, which are items only when they have a tag. */
const TAGGED = /\.(feature|robot|puml|plantuml|pu|proto|tf|bat|v|sv|vhdl?)$/i;

/** Items may stand in any Markdown and tags in any source file, so the readers of those look for them. */
export const openFastTrace: Format = {
  name: 'OpenFastTrace',
  lookedFor: () => ['*.md with ids such as req~name~1'],
  jobs: (listing) =>
    filesIn(listing, listing.config.paths.openfasttrace, TAGGED).map(({ path }) => ({
      path,
      read(file) {
        if (holdsTags(file.peek())) readSource(file, /\.(feature|robot)$/i.test(path) ? 'test' : 'code');
      },
    })),
  isPresent: (listing) =>
    filesIn(listing, listing.config.paths.openfasttrace, MARKDOWN).some(
      ({ path }) => !isTemplate(path) && mayHoldItems(listing.setting(path) ?? ''),
    ),
};
