import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from './database.js';

export const PGBOUNCER = [...process.env.PATH.split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find(existsSync);

/** PgBouncer in session mode, with its usual settings, in front of a database. */
export async function startPgBouncer(databaseUrl) {
  const url = new URL(databaseUrl);
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');

  // It refuses to run as root, so its files have to be where any user can read them.
  const folder = mkdtempSync(join(tmpdir(), 'trk-pgbouncer-'));
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'users'), `"${url.username}" "${url.password}"\n`);
  const settings = [
    `[databases]\n* = host=${url.hostname} port=${url.port || 5432}`,
    `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =`,
    `pool_mode = session\nauth_type = scram-sha-256\nauth_file = ${join(folder, 'users')}\n`,
  ];
  writeFileSync(join(folder, 'pgbouncer.ini'), settings.join('\n'));
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const child = spawn(PGBOUNCER, [join(folder, 'pgbouncer.ini')], { ...user, cwd: folder, stdio: 'ignore' });
  const closed = once(child, 'close');
  Object.assign(url, { hostname: '127.0.0.1', port });
  while (child.exitCode === null && !(await sql(url.href, 'SELECT 1').catch(() => false))) await sleep(50);
  return {
    url: url.href,
    async stop() {
      child.kill('SIGKILL');
      await closed;
      rmSync(folder, { recursive: true });
    },
  };
}
