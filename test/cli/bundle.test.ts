import { spawnTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';

const preloads = folder({
  'report.cjs': `
    const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) {
        super(...args);
        console.error({ true: 'declined', false: 'taken' }[this.cachedDataRejected] ?? 'not offered');
      }
    };`,
  'other-node.cjs': `Object.defineProperty(process, 'version', { value: 'v20.0.0' });`,
});

test.each([
  ['taken', 'by the Node that made it', ''],
  ['declined', 'under other flags of V8', '--max-old-space-size=999'],
  ['not offered', 'to another Node, which would crash on it', `-r "${preloads.path('other-node.cjs')}"`],
])('bytecode is %s %s', async (fate, _, options) => {
  // The build ran under the caller's own options, and bytecode has to match those.
  const env = { NODE_OPTIONS: `${process.env.NODE_OPTIONS} -r "${preloads.path('report.cjs')}" ${options}` };
  const { status, stdout, stderr } = await spawnTrk(['--help'], { env });
  expect([status, stdout]).toEqual([0, expect.stringContaining('Exit status')]);
  expect(new Set(stderr.trim().split('\n'))).toEqual(new Set([fate]));
});
