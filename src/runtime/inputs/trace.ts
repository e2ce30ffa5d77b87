// For the cache: notices which files a test file loads, and whether it reads or changes anything else. Loaded only then.
import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';
import type { Channel } from '../channel.js';
import { CLAIMED_VARIABLE, LANE_VARIABLE, OWN_CODE, WHOLE_RUN, type Lane } from '../protocol.js';
import { formsOf, spyOn } from '../spy.js';
import { caller } from './caller.js';

const names = (text: string): string[] => text.split(/\s+/);

const OPERATIONS = {
  read: names('readFile createReadStream openAsBlob'),
  probe: names('stat lstat exists access realpath readlink'),
  list: names('readdir opendir glob statfs watch watchFile'),
  change: names(`writeFile appendFile createWriteStream mkdir mkdtemp rm rmdir unlink truncate rename copyFile cp
    symlink link chmod chown utimes`),
};
type Operation = keyof typeof OPERATIONS;

/** Any other addon may reach anything, unseen. */
const HARMLESS_ADDON =
  /bcrypt|argon2|bufferutil|utf-8-validate|rollup|rolldown|oxc|swc|unrs|resolver\.|fsevents|lightningcss|tailwindcss/;
const IN_PACKAGES = /[\\/]node_modules(?:[\\/]|$)/;
/** These are configuration, whoever reads them. */
const ENV_FILE = /[\\/]\.env(?:\.[\w.-]+)?$/;
/** The loaders of addons read these to tell glibc from musl. */
const LIBC_PROBE = /^\/(?:proc\/self\/exe|usr\/bin\/ldd|etc\/alpine-release)$/;
const IS_TRACED = Symbol.for('orderproof.inputs');

function pathOf(target: unknown): string | undefined {
  // A descriptor was seen as it was opened.
  if (typeof target === 'number' || (typeof target === 'object' && target !== null && 'fd' in target)) return undefined;
  try {
    const text = String(target);
    return text.startsWith('file:') ? fileURLToPath(text) : resolve(text);
  } catch {
    // The call itself will say what is wrong.
    return undefined;
  }
}

class Tracer {
  private readonly sent = new Set<string>();
  private readonly ownFolder: string;
  /** A process loads an addon only once, for whichever test file comes first. */
  private addon: string | undefined;

  constructor(private readonly channel: Channel) {
    this.ownFolder = dirname(channel.directory);
  }

  private get lane(): Lane {
    return process.env[LANE_VARIABLE] ?? WHOLE_RUN;
  }

  /** A runner that gives each file a lane is at its own work outside them, with many packages. */
  private get isInRunner(): boolean {
    const isStarter = process.execArgv.includes('--test') && !/isolation=none/.test(process.execArgv.join());
    return this.lane === WHOLE_RUN && (isStarter || /^(?:Vitest|Jest)$/.test(process.env[CLAIMED_VARIABLE] ?? ''));
  }

  file(operation: Operation, target: unknown): void {
    const path = pathOf(target);
    if (path === undefined || path.startsWith(this.ownFolder) || path.startsWith(OWN_CODE)) return;
    if (this.addon) this.contact(this.addon);
    const by = caller();
    if (by === 'crawler' || LIBC_PROBE.test(path)) return;
    const isInstalled = IN_PACKAGES.test(path);
    if (by === 'node' || by === 'tool' || (by === 'package' && this.isInRunner)) {
      if (operation === 'read' && !isInstalled) this.input(path, this.readerOf(by));
    } else if ((this.isInRunner || ENV_FILE.test(path)) && (operation === 'read' || operation === 'probe'))
      this.input(path, WHOLE_RUN);
    else if (by === 'project' || !isInstalled || operation === 'change') this.contact(`the file ${path}`);
  }

  reach(what: string): void {
    const by = caller();
    // Runners start their workers and helpers through all sorts of packages.
    const isRunners = by === 'package' && this.isInRunner && what !== 'a socket';
    if (by === 'project' || (by === 'package' && !isRunners)) this.contact(what);
  }

  loadAddon(file: string): void {
    if (!HARMLESS_ADDON.test(file.split('node_modules').at(-1)!)) this.contact((this.addon = `the addon ${file}`));
  }

  /** None where a runner reads for a test file that it does not name. */
  private readerOf(by: string): Lane | undefined {
    // What Node has loaded stays for later test files, unless each has a process of its own.
    if (by === 'node' && process.env['NODE_TEST_CONTEXT'] === undefined) return WHOLE_RUN;
    return this.isInRunner && process.env[CLAIMED_VARIABLE] === 'Vitest' ? undefined : this.lane;
  }

  private input(file: string, lane: Lane | undefined): void {
    if (this.isNew(`${lane}\0${file}`)) this.channel.send({ type: 'input', lane, file });
  }

  private contact(what: string): void {
    if (this.isNew(this.lane)) this.channel.send({ type: 'contact', lane: this.lane, what });
  }

  private isNew(key: string): boolean {
    return this.sent.size < this.sent.add(key).size;
  }
}

export function traceInputs(channel: Channel): void {
  // The mark is on Node's own module, since a runner may load this file anew for each test file.
  if (IS_TRACED in net) return;
  Object.defineProperty(net, IS_TRACED, { value: true });
  const tracer = new Tracer(channel);
  for (const operation of ['read', 'probe', 'list', 'change'] as const)
    for (const [owner, name] of OPERATIONS[operation].flatMap(formsOf))
      spyOn(owner, name, ([path]) => tracer.file(operation, path));
  for (const [owner, name] of formsOf('open'))
    spyOn(owner, name, ([path, flags]) => {
      const writes = typeof flags === 'number' ? flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR) : false;
      tracer.file(writes || (typeof flags === 'string' && /[wa+]/.test(flags)) ? 'change' : 'read', path);
    });
  spyOn(net.Socket.prototype, 'connect', () => tracer.reach('a socket'));
  spyOn(dgram.Socket.prototype, 'bind', () => tracer.reach('a socket'));
  spyOn(childProcess.ChildProcess.prototype, 'spawn', () => tracer.reach('a process'));
  for (const name of names('spawnSync execSync execFileSync'))
    spyOn(childProcess, name, () => tracer.reach('a process'));
  spyOn(threads, 'Worker', () => tracer.reach('a thread'));
  spyOn(process, 'loadEnvFile', ([path = '.env']) => tracer.file('read', path));
  spyOn(process, 'dlopen', ([, file]) => tracer.loadAddon(String(file)));
  syncBuiltinESMExports();
}
