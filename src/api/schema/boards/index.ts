import { defineKind } from '../kinds/define.js';

defineKind('card', 'A card on a spec board.', () => ({}));
