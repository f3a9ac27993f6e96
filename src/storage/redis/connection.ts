import { createHash } from 'node:crypto';
import { STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { describeError } from '../../common/logger';
import { isIdle, PING_TIMEOUT_MS } from '../idle-connections';
import { StoreFailures } from '../store-failures';
import type { RedisClient } from './client';
import { KEY } from './records';

// Longer than a call's deadline, so that a Sentinel client gets past sentinels that are down.
const HANDSHAKE_TIMEOUT_MS = 10_000;
const RECONNECT_DELAY_MS = 100;
const MIN_COMMAND_MS = 500;
// Redis gives these errors before a script's first write, or not at all.
const NOT_RUN =
  /\b(OOM|READONLY|MISCONF|NOREPLICAS|LOADING|BUSY|MASTERDOWN|CLUSTERDOWN|TRYAGAIN|MOVED)\b/;
// A demoted node of a cluster says MOVED where a demoted primary says READONLY.
const WRONG_NODE = /\b(READONLY|MOVED|MASTERDOWN|CLUSTERDOWN|NOAUTH)\b/;

type Argument = string | number;

export class Script {
  readonly sha: string;

  constructor(readonly source: string) {
    this.sha = createHash('sha1').update(source).digest('hex');
  }
}

/** One connection to Redis, reopened on demand. It sends a command at most once, within the deadline. */
export class RedisConnection {
  readonly failures = new StoreFailures();
  private client: RedisClient | undefined;
  private connecting: Promise<RedisClient> | undefined;
  private retryAt = 0;
  private commandsInFlight = 0;
  private lastUsedAt = 0;
  private closed = false;

  constructor(
    private readonly createClient: () => RedisClient,
    private readonly pingsWhenIdle: boolean,
  ) {}

  command<Reply>(name: string, args: Argument[]): Promise<Reply> {
    return this.send((client) => client.call(name, args));
  }

  run<Reply>(script: Script, keys: string[], args: Argument[]): Promise<Reply> {
    const rest = [keys.length, ...keys, ...args];
    return this.send((client) =>
      client.call('evalsha', [script.sha, ...rest]).catch((error: Error) => {
        // A restart or a failover empties the script cache. The script has not run.
        if (!error.message.startsWith('NOSCRIPT')) throw error;
        return client.call('eval', [script.source, ...rest]);
      }),
    );
  }

  /** Callers share one attempt, and for a moment also its failure. Rejects with the driver's error. */
  connect(): Promise<RedisClient> {
    const client = this.usableClient();
    if (client) return Promise.resolve(client);
    if (this.connecting && performance.now() < this.retryAt) return this.connecting;
    this.retryAt = Infinity;
    this.connecting = this.pingOrOpen();
    this.connecting.then(
      () => (this.retryAt = 0),
      () => (this.retryAt = performance.now() + RECONNECT_DELAY_MS),
    );
    return this.connecting;
  }

  close(): void {
    this.closed = true;
    this.drop(this.client);
  }

  private async send<Reply>(request: (client: RedisClient) => Promise<unknown>): Promise<Reply> {
    const endsAt = performance.now() + STORE_DEADLINE_MS;
    const client =
      this.usableClient() ??
      (await withDeadline(this.connect(), STORE_DEADLINE_MS).catch((error: unknown) => {
        throw this.failures.unavailable(error);
      }));
    this.commandsInFlight++;
    try {
      // Rounded, so that a repeated timeout is logged as one error.
      const left = Math.round((endsAt - performance.now()) / MIN_COMMAND_MS) * MIN_COMMAND_MS;
      return (await withDeadline(request(client), Math.max(left, MIN_COMMAND_MS))) as Reply;
    } catch (error) {
      const reply = (error as Error).name === 'ReplyError' ? describeError(error) : '';
      // Closing the client discards what it has not sent yet. The next one finds the current primary.
      if (!reply || WRONG_NODE.test(reply)) this.drop(client);
      throw this.failures.unavailable(error, NOT_RUN.test(reply) ? 'not-run' : 'unknown');
    } finally {
      this.commandsInFlight--;
      this.lastUsedAt = Date.now();
    }
  }

  private usableClient(): RedisClient | undefined {
    const needsPing = this.pingsWhenIdle && this.commandsInFlight === 0 && isIdle(this.lastUsedAt);
    return this.client?.status === 'ready' && !needsPing ? this.client : undefined;
  }

  private async pingOrOpen(): Promise<RedisClient> {
    const old = this.client;
    const client = old?.status === 'ready' && (await responds(old)) ? old : await this.open();
    this.lastUsedAt = Date.now();
    return client;
  }

  private async open(): Promise<RedisClient> {
    if (this.closed) throw new Error('the app has closed');
    this.drop(this.client);
    const client = (this.client = this.createClient());
    // `connect` only says that the connection closed, and it resolves even if SELECT has failed.
    let cause: Error | undefined;
    client.on('error', (error) => (cause ??= error.lastNodeError ?? error));
    // A cluster that is not ready yet ends its client, and never settles `connect`.
    const connected = new Promise((resolve, reject) => {
      client.connect().then(resolve, reject);
      client.on('end', () => reject(new Error('the server is not ready')));
    });
    await withDeadline(connected, HANDSHAKE_TIMEOUT_MS).catch((error: unknown) => {
      cause ??= new Error(`Connection is closed: ${describeError(error)}`);
    });
    if (cause) {
      this.drop(client);
      throw cause;
    }
    // Many test suites never close their app. A pending command's deadline keeps the process alive.
    client.stream?.unref?.();
    return client;
  }

  private drop(client: RedisClient | undefined): void {
    if (client !== this.client) return;
    this.client = undefined;
    client?.disconnect();
  }
}

// Not PING, which a cluster client sends to any node: a key leads to the node that has ours.
function responds(client: RedisClient): Promise<boolean> {
  return withDeadline(client.call('exists', [KEY.check]), PING_TIMEOUT_MS).then(
    () => true,
    () => false,
  );
}
