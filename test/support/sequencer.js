import Sequencer from '@jest/test-sequencer';

/** With no earlier run to go by, jest starts with the largest files. These take longest, and must not come last. */
const SLOW =
  /(limits|replay|gates|editing.sync|carried|embedded|retries|git.branches|faults|docs|idle|plans|mcp.server)\.test/;

export default class SlowFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
}
