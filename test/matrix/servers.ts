// Database servers for one test, each on a socket of its own. PostgreSQL, MariaDB and Redis come from the system's
// packages, and `mongod` from the PATH.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';

/** Databases refuse to run as root. */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Returns the server's directory, once its log says `ready`. */
async function serve(ready, command, prepare) {
  const directory = mkdtempSync(join(tmpdir(), 'orderproof-db-'));
  chmodSync(directory, 0o777);
  const run = (start, [program, ...args], stdio) => start(program, args, { ...UNPRIVILEGED, cwd: directory, stdio });
  if (prepare) run(execFileSync, prepare(directory), 'ignore');
  // Not a pipe, which would fill while a test waits for its command.
  const log = join(directory, 'log');
  const output = openSync(log, 'w');
  const server = run(spawn, command(directory), ['ignore', output, output]);
  closeSync(output);
  const closed = once(server, 'close');
  onTestFinished(async () => {
    server.kill('SIGINT');
    server.kill();
    await closed.finally(() => rmSync(directory, { recursive: true }));
  });
  const isReady = vi.waitFor(() => expect(readFileSync(log, 'utf8')).toMatch(ready), 60_000);
  await Promise.race([isReady, closed.then(() => Promise.reject(new Error(readFileSync(log, 'utf8'))))]);
  return directory;
}

/** Returns the host. The user is `postgres`. */
export function servePostgres() {
  const bin = `/usr/lib/postgresql/${readdirSync('/usr/lib/postgresql').sort().at(-1)}/bin`;
  return serve(
    /ready to accept connections/,
    (path) => [`${bin}/postgres`, '-D', 'data', '-k', path, '-h', '', '-F'],
    () => [`${bin}/initdb`, '--no-sync', '-U', 'postgres', '-D', 'data'],
  );
}

/** Returns the socket. The database is `test`. */
export async function serveMariaDb() {
  const data = (path) => ['--no-defaults', `--datadir=${path}/data`];
  const directory = await serve(
    /ready for connections/,
    (path) => [
      '/usr/sbin/mariadbd',
      ...data(path),
      `--socket=${path}/socket`,
      '--skip-networking',
      '--skip-grant-tables',
    ],
    (path) => ['mariadb-install-db', ...data(path)],
  );
  return `${directory}/socket`;
}

/** Returns the socket. */
export async function serveRedis() {
  const command = () => ['redis-server', '--port', '0', '--unixsocket', 'socket', '--save', ''];
  return `${await serve(/ready to accept connections/i, command)}/socket`;
}

/** Returns the address. */
export async function serveMongoDb() {
  const directory = await serve(/Waiting for connections/, (path) => [
    'mongod',
    `--dbpath=${path}`,
    `--bind_ip=${path}/mongo.sock`,
    `--unixSocketPrefix=${path}`,
  ]);
  return `mongodb://${encodeURIComponent(`${directory}/mongo.sock`)}/test`;
}
