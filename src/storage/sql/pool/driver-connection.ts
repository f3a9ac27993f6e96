import type { EventEmitter } from 'node:events';
import type { DataSource, Driver } from 'typeorm';
import { withDeadline } from '../../../common/deadline';

// TypeORM can neither cancel a statement nor close one connection, so this file speaks to pg and mysql2.

const CANCEL_TIMEOUT_MS = 2000;
// The thread has ended, or its id now belongs to another user. Either way, our statement has stopped.
const NOTHING_TO_KILL = new Set<unknown>(['ER_NO_SUCH_THREAD', 'ER_KILL_DENIED_ERROR']);

/** What pg and mysql2 have in common. */
interface Queryable {
  query(sql: string, done: (error: Error | null, result: unknown) => void): unknown;
}

interface PgClient extends Queryable {
  host: string;
  port: number;
  processID: number;
  secretKey: number;
  ssl: unknown;
  sslNegotiation?: string;
  connection: EventEmitter & {
    stream: { destroy(): unknown };
    connect(portOrPath: number | string, host?: string): void;
    requestSsl(): void;
    cancel(processID: number, secretKey: number): void;
  };
}

interface MysqlConnection extends Queryable {
  threadId: number;
  config: Record<string, unknown>;
  on(event: 'error', listener: () => void): unknown;
}

interface MysqlDriver {
  options: { replication?: { master: object } };
  mysql: { createConnection(options: object): MysqlConnection };
  createConnectionOptions(options: object, credentials: object): object;
}

interface MysqlPool {
  _connectionQueue?: { length: number };
  _freeConnections?: { length: number };
}

/** Where TypeORM's drivers keep the primary's pool: pg's, mysql2's, or mysql2's with replication. */
interface Pools {
  master?: { waitingCount?: number; idleCount?: number };
  pool?: MysqlPool;
  poolCluster?: { _nodes?: { MASTER?: { pool: MysqlPool } } };
}

/** What `QueryRunner.connect` gives. */
export type DriverConnection = (PgClient | MysqlConnection | object) & {
  destroy?(): unknown;
  end?(): unknown;
  stream?: { destroy(): unknown };
};

/** Asks the server to stop `sql`, which `connection` runs. Rejects unless the server acknowledges it. */
export async function cancelStatement(
  dataSource: DataSource,
  connection: DriverConnection,
  sql: string,
): Promise<void> {
  if ('secretKey' in connection) await cancelOnPostgres(dataSource, connection);
  else if ('threadId' in connection) await cancelOnMysql(dataSource, connection, sql);
}

/** Whether the server responds on this connection. With another driver than pg or mysql2, assumes so. */
export async function responds(connection: DriverConnection, timeoutMs: number): Promise<boolean> {
  if (!('secretKey' in connection || 'threadId' in connection)) return true;
  return withDeadline(query(connection, 'SELECT 1'), timeoutMs).then(
    () => true,
    () => false,
  );
}

/** Closes a connection at once, which takes it out of its pool. */
export function destroyConnection(connection: DriverConnection): void {
  void (connection.destroy ?? connection.end)?.call(connection);
  // mysql2 only half-closes the socket, which then stays open if the server is unreachable.
  connection.stream?.destroy();
}

/** Whether callers are queueing for a pool whose connections are all in use. */
export function poolIsExhausted(driver: Driver): boolean {
  const { master } = driver as Pools;
  return Boolean(master?.waitingCount ?? mysqlPoolOf(driver)?._connectionQueue?.length);
}

/** How many open connections of the pool nobody is using. */
export function countFreeConnections(driver: Driver): number {
  const { master } = driver as Pools;
  return master?.idleCount ?? mysqlPoolOf(driver)?._freeConnections?.length ?? 0;
}

function mysqlPoolOf(driver: Driver): MysqlPool | undefined {
  const { pool, poolCluster } = driver as Pools;
  return pool ?? poolCluster?._nodes?.MASTER?.pool;
}

// The protocol's own CancelRequest needs no login and no connection slot, and PgBouncer forwards it.
async function cancelOnPostgres({ driver }: DataSource, target: PgClient): Promise<void> {
  // A client that never logs in: it only lends its socket, with the pool's `stream` and TLS settings.
  const { options } = (driver as unknown as { master: { options: object } }).master;
  const Client = target.constructor as new (options: object) => PgClient;
  const { connection, host, port, ssl, sslNegotiation } = new Client(options);
  const send = (): void => connection.cancel(target.processID, target.secretKey);
  // The server acknowledges by closing the socket.
  const acknowledged = new Promise((resolve, reject) => {
    connection.on('end', resolve).on('error', reject);
    connection.on(ssl ? 'sslconnect' : 'connect', send);
    if (ssl && sslNegotiation !== 'direct') connection.on('connect', () => connection.requestSsl());
    if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
    else connection.connect(port, host);
  });
  await withDeadline(acknowledged, CANCEL_TIMEOUT_MS).finally(() => connection.stream.destroy());
}

// On a connection of its own, since the pool may have none to give.
async function cancelOnMysql(
  { driver }: DataSource,
  target: MysqlConnection,
  sql: string,
): Promise<void> {
  const mysqlDriver = driver as unknown as MysqlDriver;
  const { options } = mysqlDriver;
  const killer = mysqlDriver.mysql.createConnection({
    ...mysqlDriver.createConnectionOptions(options, options.replication?.master ?? options),
    // An app may have rotated it since the pool was created.
    password: target.config.password,
  });
  // The query's callback gets each error too.
  killer.on('error', () => undefined);
  const acknowledged = killIfRunning(killer, Number(target.threadId), sql);
  await withDeadline(acknowledged, CANCEL_TIMEOUT_MS).finally(() => destroyConnection(killer));
}

// After a failover the killer reaches another server, where the same thread id may be the app's.
async function killIfRunning(
  killer: MysqlConnection,
  threadId: number,
  sql: string,
): Promise<void> {
  const threads = await query(
    killer,
    `SELECT info FROM information_schema.processlist WHERE id = ${threadId}`,
  );
  // The server shows a statement with its values. The part before the first one names our table.
  const [start = sql] = sql.split('?');
  const isOurs = (thread: object): boolean => String(Object.values(thread)[0]).includes(start);
  if (!(threads as object[]).some(isOurs)) return;
  await query(killer, `KILL QUERY ${threadId}`).catch((error: { code?: string }) => {
    if (!NOTHING_TO_KILL.has(error.code)) throw error;
  });
}

function query(connection: Queryable, sql: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    connection.query(sql, (error, result) => (error ? reject(error) : resolve(result)));
  });
}
