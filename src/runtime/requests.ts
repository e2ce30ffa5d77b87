import type { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { types } from 'node:util';
import type { Branch, Group, Patience } from './branches.js';
import { isMock } from './native.js';
import { isObject } from './objects.js';
import type { Shuffler } from './shuffler.js';

// Captured now, since tests may fake them later.
const { setTimeout: startTimer, clearTimeout: stopTimer, setImmediate: nextTurn } = globalThis;

/** Turns of the event loop in which a server or a mock in this process takes up a request that has been sent. */
const TURNS_TO_ARRIVE = 12;

interface Request {
  branch: Branch;
  /** The branch's sleep when it made the request. */
  sleep: number;
  /** Set while it is ready and held. It calls `onSent` once it is on its way. */
  send?: ((onSent: () => void) => void) | undefined;
}

/** The requests of one group that have not arrived yet. */
interface Traffic {
  requests: Set<Request>;
  isDue: boolean;
  timer?: NodeJS.Timeout;
}

/** A request of superagent or supertest, which is sent only when it is awaited. */
export const isLazyRequest = (value: unknown): value is object =>
  isObject(value) && !types.isProxy(value) && ['then', 'end', 'method', 'url'].every((key) => key in value);

/** The `fetch` of @mswjs/interceptors, on which msw and nock are built. A stub of the test's own is called in order. */
const isIntercepted = (fetch: object): boolean =>
  !isMock(fetch) &&
  (Object.getOwnPropertySymbols(fetch).some(({ description }) => description === 'isPatchedModule') ||
    /\bRequestController\b/.test(Function.prototype.toString.call(fetch)));

/** Keeps back what is written to a socket, as a slow network would. Returns a way to send it. */
function holdWrites(socket: Socket): (onSent: () => void) => void {
  const own = ['write', 'end'].map((name) => [name, Object.getOwnPropertyDescriptor(socket, name)] as const);
  let writes: unknown[][] | undefined = [];
  const flush = (): void => {
    const held = writes;
    if (!held) return;
    writes = undefined;
    for (const [name, descriptor] of own)
      if (descriptor) Object.defineProperty(socket, name, descriptor);
      else Reflect.deleteProperty(socket, name);
    if (!socket.destroyed) for (const args of held) socket.write(...(args as [string]));
  };
  Object.assign(socket, {
    write: (...args: unknown[]) => (writes ? writes.push(args) > 0 : socket.write(...(args as [string]))),
    end: (...args: unknown[]) => (flush(), socket.end(...(args as [string]))),
  });
  return (onSent) => {
    flush();
    // A mock's socket may connect only when it answers.
    if (socket.connecting && Reflect.get(socket, '_handle')) socket.once('connect', onSent).once('close', onSent);
    else onSent();
  };
}

/**
 * Varies the order in which the requests of concurrent branches arrive: each is sent once those of the branches before
 * it have had time to. None waits for an answer, so they still overlap at the server. A request is held only when it
 * has a connection, so what shares one keeps its order.
 */
export class RequestShuffler {
  private readonly traffic = new WeakMap<Group, Traffic>();
  private readonly ofUndici = new WeakMap<object, Request>();
  private readonly channels: [name: string, listener: (message: unknown) => void][] = [
    ['undici:request:create', (message) => this.seeUndici(message, 'made')],
    ['undici:client:sendHeaders', (message) => this.seeUndici(message, 'ready')],
    ['undici:request:error', (message) => this.seeUndici(message, 'failed')],
  ];

  constructor(
    private readonly shuffler: Shuffler,
    private readonly current: AsyncLocalStorage<Branch | undefined>,
    private readonly patience: Patience,
  ) {}

  watch(): void {
    for (const [name, listener] of this.channels) subscribe(name, listener);
  }

  unwatch(): void {
    for (const [name, listener] of this.channels) unsubscribe(name, listener);
  }

  /** Node makes this resource when a request of node:http has got its socket, and before it writes to it. */
  seeClientRequest(resource: object): void {
    const { socket } = (resource as { req?: ClientRequest }).req ?? {};
    const request = socket && this.open();
    if (request) this.hold(request, holdWrites(socket));
  }

  /** A mock of `fetch` opens no socket, so there the call itself is put off. */
  fetcher(fetch: unknown): unknown {
    if (typeof fetch !== 'function' || !this.current.getStore() || !isIntercepted(fetch)) return fetch;
    const call = fetch as (...args: unknown[]) => unknown;
    return (...args: ConstructorParameters<typeof globalThis.Request>) => {
      let copy: object;
      try {
        // The caller may change its options afterwards.
        copy = new this.shuffler.realm.Request(...args);
      } catch {
        return call(...args);
      }
      const request = this.open();
      if (!request) return call(copy);
      request.branch.fresh = 'io';
      return new this.shuffler.realm.Promise<void>((resolve) =>
        this.hold(request, (onSent) => (resolve(), onSent())),
      ).then(() => call(copy));
    };
  }

  private seeUndici(message: unknown, stage: 'made' | 'ready' | 'failed'): void {
    const { request: theirs, socket } = message as { request: object; socket: Socket };
    const request = stage === 'made' ? this.open() : this.ofUndici.get(theirs);
    if (!request) return;
    if (stage === 'made') return void this.ofUndici.set(theirs, request);
    this.ofUndici.delete(theirs);
    if (stage === 'ready' && Reflect.get(socket, 'alpnProtocol') !== 'h2') this.hold(request, holdWrites(socket));
    else this.close(request);
  }

  /** A request of the running branch, or of the nearest one around it that has others beside it. */
  private open(): Request | undefined {
    let branch = this.current.getStore();
    while (branch?.parent && branch.group.size < 2) branch = branch.parent;
    if (!branch) return undefined;
    const request = { branch, sleep: branch.sleep };
    if (!this.traffic.has(branch.group)) this.traffic.set(branch.group, { requests: new Set(), isDue: false });
    this.traffic.get(branch.group)!.requests.add(request);
    return request;
  }

  private hold(request: Request, send: Request['send']): void {
    request.send = send;
    this.sendSoon(request.branch.group);
  }

  private close(request: Request): void {
    const { group } = request.branch;
    if (this.traffic.get(group)!.requests.delete(request)) this.sendSoon(group);
  }

  /** By the next turn, the branches that were started together have all made their requests. */
  private sendSoon(group: Group): void {
    const traffic = this.traffic.get(group)!;
    if (traffic.isDue || traffic.requests.size === 0) return;
    traffic.isDue = true;
    this.afterTurns(1, () => {
      traffic.isDue = false;
      this.sendDue(group, traffic);
    });
  }

  private sendDue(group: Group, traffic: Traffic): void {
    const requests = [...traffic.requests];
    const branches = requests.map(({ branch }) => branch);
    group.decide(this.shuffler, branches);
    stopTimer(traffic.timer);
    for (const request of requests) {
      const { branch, sleep, send } = request;
      if (!send || requests.some((other) => other.branch.isBefore(branch) && other.sleep === sleep)) continue;
      request.send = undefined;
      // A server takes up one new connection in each turn.
      const turns = branch.turn === undefined ? 0 : TURNS_TO_ARRIVE + Math.min(requests.length, TURNS_TO_ARRIVE);
      send(() => this.afterTurns(turns, () => this.close(request)));
    }
    if (!requests.some(({ send }) => send)) return;
    traffic.timer = startTimer(() => {
      this.patience.giveUp(group);
      this.sendDue(group, traffic);
    }, this.patience.with(group));
  }

  /** Outside any branch, since this is no I/O of theirs. */
  private afterTurns(turns: number, work: () => void): void {
    if (turns === 0) return work();
    this.current.run(undefined, () => nextTurn(() => this.afterTurns(turns - 1, work)));
  }
}
