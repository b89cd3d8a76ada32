import { groupBy } from '../../model/lists.js';
import { filesIn, type Format } from '../format.js';
import { evidenceJobs } from './evidence.js';

const BUNDLE = /(?:^|\/)proofs\/([^/]+)\/(?:manifest\.yaml|EVIDENCE\/([^.].*))$/;

/** The evidence of a ticket in trk's own layout is kept as a story's is, in `proofs/<id>/` beside its file. */
export const ticketEvidence: Format = {
  name: 'the evidence of tickets',
  lookedFor: () => [],
  jobs(listing) {
    const files = filesIn(listing, listing.config.paths.tickets, BUNDLE).map(({ path }) => {
      const [, ticket = '', name] = BUNDLE.exec(path) ?? [];
      return { path, ticket, name };
    });
    return [...groupBy(files, ({ ticket }) => ticket)].flatMap(([ticket, members]) =>
      evidenceJobs(
        ticket,
        members.flatMap(({ path, name }) => (name === undefined ? [] : { path, name })),
        members.find(({ name }) => name === undefined)?.path,
      ),
    );
  },
};
