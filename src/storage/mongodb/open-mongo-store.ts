import type { Db } from 'mongodb';
import { withDeadline } from '../../common/deadline';
import type { MongoOption, MongooseConnection } from '../../options/database-option';
import { SECOND } from '../../rules/time';
import { openWhenReachable } from '../connection-errors';
import { createClient } from './client';
import { MongoConnection } from './connection';
import { MongoStore } from './mongo.store';

// Longer than the 30 seconds for which a borrowed client looks for a server, so that its error comes first.
const OPEN_DEADLINE_MS = 35 * SECOND;
const CONNECTING = 2;

/** Opens the store on a URL, a Mongoose connection or a `Db`, and makes its indexes. */
export function openMongoStore(database: MongoOption): Promise<MongoStore> {
  return openWhenReachable(async () => {
    const [connection, connected] = connect(database);
    try {
      await withDeadline(
        connected.then(() => connection.createIndexes()),
        OPEN_DEADLINE_MS,
      );
      return new MongoStore(connection);
    } catch (error) {
      await connection.close();
      throw error;
    }
  });
}

function connect(database: MongoOption): [MongoConnection, connected: Promise<unknown>] {
  if (typeof database === 'string') {
    const client = createClient(database);
    const db = client.db();
    return [new MongoConnection(() => db, client), client.connect()];
  }
  if ('asPromise' in database) {
    return [new MongoConnection(() => dbOf(database)), database.asPromise()];
  }
  return [new MongoConnection(() => database as Db), Promise.resolve()];
}

// `asPromise` does not wait on a connection from `useDb`, so the boot retries while that one connects.
function dbOf({ db, readyState }: MongooseConnection): Db {
  if (db) return db as Db;
  throw new Error(`Mongoose ${readyState === CONNECTING ? 'is connecting' : 'has not connected'}`);
}
