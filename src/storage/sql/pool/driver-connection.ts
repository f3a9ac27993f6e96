import { connect } from 'node:net';
import type { Driver } from 'typeorm';
import { withDeadline } from '../../../common/deadline';

// TypeORM can neither cancel a statement nor close one connection, so this file speaks to pg and mysql2.

const CANCEL_TIMEOUT_MS = 2000;
const POSTGRES_CANCEL_REQUEST = 80_877_102;
// The thread has ended, or its id now belongs to another user. Either way, our statement has stopped.
const NOTHING_TO_KILL = new Set<unknown>(['ER_NO_SUCH_THREAD', 'ER_KILL_DENIED_ERROR']);

interface PgConnection {
  host: string;
  port: number;
  processID: number;
  secretKey: number;
}

interface MysqlConnection {
  threadId: number;
  config: Record<string, unknown>;
  on(event: 'error', listener: () => void): unknown;
  query(sql: string, done: (error?: { code?: string } | null) => void): unknown;
}

/** What `QueryRunner.connect` gives. */
export type DriverConnection = (PgConnection | MysqlConnection | object) & {
  destroy?(): unknown;
  end?(): unknown;
  stream?: { destroy(): unknown };
};

/** Asks the server to stop what `connection` runs. Rejects unless the server acknowledges it. */
export async function cancelStatement(driver: Driver, connection: DriverConnection): Promise<void> {
  if ('secretKey' in connection) await cancelOnPostgres(connection);
  else if ('threadId' in connection) await cancelOnMysql(driver, connection);
}

/** Closes a connection at once, which takes it out of its pool. */
export function destroyConnection(connection: DriverConnection): void {
  void (connection.destroy ?? connection.end)?.call(connection);
  // mysql2 only half-closes the socket, which then stays open if the server is unreachable.
  connection.stream?.destroy();
}

/** Whether callers are queueing for a pool whose connections are all in use. */
export function poolIsExhausted(driver: Driver): boolean {
  const { master, pool } = driver as {
    master?: { waitingCount?: number };
    pool?: { _connectionQueue?: { length: number } };
  };
  return Boolean(master?.waitingCount ?? pool?._connectionQueue?.length);
}

// The protocol's own CancelRequest needs no login and no connection slot, and PgBouncer forwards it.
async function cancelOnPostgres({ host, port, processID, secretKey }: PgConnection): Promise<void> {
  const request = Buffer.alloc(16);
  [request.length, POSTGRES_CANCEL_REQUEST, processID, secretKey].forEach((word, index) =>
    request.writeInt32BE(word, 4 * index),
  );
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  socket.resume().write(request);
  // The server acknowledges by closing the socket.
  const acknowledged = new Promise((resolve, reject) =>
    socket.on('end', resolve).on('error', reject),
  );
  await withDeadline(acknowledged, CANCEL_TIMEOUT_MS).finally(() => socket.destroy());
}

// On a connection of its own, since the pool may have none to give.
async function cancelOnMysql(driver: Driver, { threadId, config }: MysqlConnection): Promise<void> {
  const { mysql } = driver as unknown as {
    mysql: { createConnection(options: object): MysqlConnection };
  };
  const { host, port, socketPath, stream, user, password, ssl, authPlugins } = config;
  const killer = mysql.createConnection({
    host,
    port,
    socketPath,
    stream,
    user,
    password,
    ssl,
    authPlugins,
  });
  // The query's callback gets each error too.
  killer.on('error', () => undefined);
  const acknowledged = new Promise<void>((resolve, reject) =>
    killer.query(`KILL QUERY ${Number(threadId)}`, (error) =>
      !error || NOTHING_TO_KILL.has(error.code) ? resolve() : reject(error),
    ),
  );
  await withDeadline(acknowledged, CANCEL_TIMEOUT_MS).finally(() => destroyConnection(killer));
}
