import './exports.js';
import './import.js';
