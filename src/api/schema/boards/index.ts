import './board.js';
import './cards.js';
import './commands.js';
import './conversation.js';
import './events.js';
import './files.js';
