import './layer-health.js';
import './outline.js';
import './standing.js';
