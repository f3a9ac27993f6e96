import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';

/** The packages of Mongoose 7, 8 and 9, which bring drivers 5, 6 and 7. */
export const MONGOOSES = ['mongoose-7', 'mongoose-8', 'mongoose'];
export const PACKAGES = [...MONGOOSES, 'mongodb'];

/** A Mongoose connection that is still connecting. */
export function mongooseConnection(name, url, options) {
  const connection = require(name).createConnection(url, options);
  afterTest(() => connection.close());
  return connection;
}

/** What an app with this package gives as `database`: a Mongoose connection, or a `Db` that has not connected. */
export function borrowed(name, url, options) {
  if (name !== 'mongodb') return mongooseConnection(name, url, options);
  const client = new (require(name).MongoClient)(url, options);
  afterTest(() => client.close());
  return client.db();
}

export const hostOn = (database, options, rest) =>
  startHost({ database, ...options }, { database: null, ...rest });
