import type { MongoClient } from 'mongodb';
import { STORE_DEADLINE_MS } from '../../common/deadline';
import { OptionError } from '../../options/option-error';
import { MINUTE, SECOND } from '../../rules/time';
import { missingDriver } from '../connection-errors';

type Driver = Pick<typeof import('mongodb'), 'MongoClient'>;

// `URL` cannot read a list of hosts.
const HOST = String.raw`(\[[\da-f:.]+\]|[^\s:,@/?#]+)(:\d{1,5})?`;
const AFTER_LOGIN = String.raw`${HOST}(,${HOST})*(/[^@?]*)?`;
const VALID_URL = new RegExp(
  String.raw`^mongodb(\+srv)?://([^:@/?#]+(:[^:@/?#]*)?@${AFTER_LOGIN}(\?.*)?|${AFTER_LOGIN}(\?[^@]*)?)$`,
  'i',
);

/** A client of the module's own, not yet connected. */
export function createClient(url: string): MongoClient {
  // The driver would take a part of such a password for a host, and print it in its error.
  if (!VALID_URL.test(url)) {
    throw new OptionError(
      'database',
      'is not a valid URL',
      'If the password has a character such as / ? # : @ or %, percent-encode it with encodeURIComponent()',
    );
  }
  return new (loadDriver().MongoClient)(url, {
    // Within a call's deadline, so that the driver's error says why no server would do.
    serverSelectionTimeoutMS: STORE_DEADLINE_MS - SECOND / 2,
    // A NAT may forget an idle connection, and the next write on it would get no response.
    maxIdleTimeMS: MINUTE,
  });
}

// Each `require` stands in a `try`, which lets a bundler pass over a package that is not there.
function loadDriver(): Driver {
  try {
    return require('mongodb') as Driver;
  } catch {
    // Under pnpm, an app cannot load the driver that its Mongoose brings, except through Mongoose.
  }
  try {
    return (require('mongoose') as { mongo: Driver }).mongo;
  } catch {
    throw missingDriver(['mongodb', 'mongoose']);
  }
}
