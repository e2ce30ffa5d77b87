// Notices when tests change something outside their process, which a second run of them would find changed.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import threads from 'node:worker_threads';
import { DATABASE_ADDON } from '../../libraries/drivers.js';
import { OWN_CODE } from '../protocol.js';
import type { Shuffler } from '../shuffler.js';
import { callingFiles, formsOf, spyOn } from '../spy.js';

/** `lasting` for what stays open to later tests, as a connection or a running process does. */
export type Contact = 'passing' | 'lasting';

type Listener = (contact: Contact) => void;

const WRITES_FIRST = 'writeFile appendFile mkdir rm rmdir unlink truncate createWriteStream'.split(' ');
const WRITES_SECOND = 'rename copyFile cp symlink link'.split(' ');
/** Compilers and runners keep caches, and start services, while tests load their code. */
const TOOLS = /[\\/]node_modules[\\/](?:@jest[\\/]transform|@babel|@swc|esbuild|tsx|ts-node|ts-jest|vite-node)[\\/]/;
const STACK_DEPTH = 12;

let listener: Listener | undefined;
let isWatching = false;
/** A process loads an addon only once, for whichever test file comes first. */
let hasDatabase = false;

function isDoneByTool(): boolean {
  const files = callingFiles(STACK_DEPTH);
  const caller = files.find((file) => file !== __filename && !file.startsWith('node:'));
  return caller?.startsWith(OWN_CODE) === true || files.some((file) => TOOLS.test(file));
}

function watch(owner: object, name: string, see: (args: unknown[], self: unknown) => Contact | false | void): void {
  spyOn(owner, name, (args, self) => {
    const contact = see(args, self);
    if (contact && listener && !isDoneByTool()) listener(contact);
  });
}

function watchFiles(): void {
  // A folder with a new name holds nothing of an earlier attempt.
  const freshFolders = new Set<string>();
  const change = (path: unknown): Contact | false =>
    typeof path !== 'number' && ![...freshFolders].some((prefix) => String(path).includes(prefix)) && 'passing';
  const inAllForms = (name: string, see: Parameters<typeof watch>[2]): void => {
    for (const [owner, form] of formsOf(name)) watch(owner, form, see);
  };
  inAllForms('mkdtemp', ([prefix]) => void freshFolders.add(String(prefix)));
  inAllForms('open', ([path, flags]) => typeof flags === 'string' && /[wa+]/.test(flags) && change(path));
  for (const name of WRITES_FIRST) inAllForms(name, ([path]) => change(path));
  for (const name of WRITES_SECOND) inAllForms(name, ([, path]) => change(path));
}

function watchConnections(): void {
  const servers = new Set<net.Server>();
  watch(net.Server.prototype, 'listen', (_, server) => void servers.add(server as net.Server));
  watch(net.Socket.prototype, 'connect', (args) => {
    const [target] = args.flat() as (number | string | { port?: unknown; path?: unknown })[];
    const wanted = String(typeof target === 'object' ? (target?.path ?? target?.port) : target);
    for (const server of servers) {
      const address = server.address();
      if (wanted === String(typeof address === 'object' ? address?.port : address)) return false;
      if (address === null && server.listenerCount('listening') === 0) servers.delete(server);
    }
    return 'lasting';
  });
}

/** A statement has reached a driver, whose database may well live in this process. */
export function noteDatabase(): void {
  hasDatabase = true;
  listener?.('lasting');
}

/** Reports what the tests of the lane that has just begun do outside, in a run that needs to know. */
export function reportContacts(shuffler: Shuffler): void {
  const { trial, repeats } = shuffler.lanePlan;
  const reported = new Set<string>();
  const report: Listener = (contact) => {
    const key = `${contact} ${shuffler.scopeCount}`;
    if (!reported.has(key))
      shuffler.send({ type: 'outside-change', lane: shuffler.lane, isLasting: contact === 'lasting' });
    reported.add(key);
  };
  listener = trial.sites === 'all' || repeats ? report : undefined;
  if (hasDatabase) listener?.('lasting');
  if (isWatching || !listener) return;
  isWatching = true;
  watchFiles();
  watchConnections();
  watch(childProcess.ChildProcess.prototype, 'spawn', () => 'lasting');
  watch(threads, 'Worker', () => 'lasting');
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) watch(childProcess, name, () => 'passing');
  watch(process, 'dlopen', ([, file]) => DATABASE_ADDON.test(String(file)) && (hasDatabase = true) && 'lasting');
  syncBuiltinESMExports();
}
