/** Why a spec board refuses a command. */
export type BoardErrorCode =
  | 'ACTOR_BUSY'
  | 'CARD_NOT_FOUND'
  | 'INVALID_ANSWER'
  | 'NO_PENDING_QUESTION'
  | 'NOTHING_TO_UNDO'
  | 'QUESTION_ALREADY_PENDING'
  | 'QUESTION_ID_MISMATCH'
  | 'SPEC_NOT_CREATED';
