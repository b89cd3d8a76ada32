import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { stopCluster } from '../../dist/store/embedded/cluster.js';

export default async function tearDown() {
  await stopCluster(join(process.env.TRK_TEST_SCRATCH, 'home'));
  rmSync(process.env.TRK_TEST_SCRATCH, { recursive: true, force: true });
}
