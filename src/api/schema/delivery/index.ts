import './lifecycles.js';
import './queues.js';
import './throughput.js';
import './doctor.js';
import './proofs.js';
import './knowledge.js';
import './bearings.js';
