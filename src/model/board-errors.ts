export type BoardErrorCode = 'CARD_NOT_FOUND';
