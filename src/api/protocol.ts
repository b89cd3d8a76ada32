// What a client of the Commonplace protocol relies on: its version, and its own codes for errors.
import type { GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { TrkError } from '../model/errors.js';
import { PROTOCOL_VERSION, type ProtocolCode } from '../model/protocol.js';
import type { Context } from './builder.js';

const UNKNOWN_ROOT_FIELD = /^Cannot query field "\w+" on type "(Query|Mutation|Subscription)"/;

export const protocolPlugin: Plugin<Context> = {
  // Before the document is looked at, since one that was written for another version may not be valid in this.
  onParse({ context }) {
    const stated: unknown = context.params.extensions?.protocolVersion ?? PROTOCOL_VERSION;
    if (stated === PROTOCOL_VERSION) return;
    throw new TrkError(
      'INVALID_PROTOCOL_VERSION',
      `This server speaks version ${PROTOCOL_VERSION} of the protocol. Give that number as \`protocolVersion\`, or none.`,
      { supportedVersions: [PROTOCOL_VERSION] },
    );
  },
  // Over HTTP these errors go to the client as they are, without being presented.
  onValidate:
    () =>
    ({ result }) => {
      for (const { message, extensions } of result as readonly GraphQLError[]) {
        // A root field is what the protocol calls a type of message.
        extensions.protocolCode ??= (
          UNKNOWN_ROOT_FIELD.test(message) ? 'UNKNOWN_MESSAGE_TYPE' : 'INVALID_MESSAGE_FORMAT'
        ) satisfies ProtocolCode;
      }
    },
};
