import * as os from 'node:os';
import type { MongoClient, MongoClientOptions } from 'mongodb';
import { STORE_DEADLINE_MS } from '../../common/deadline';
import { OptionError } from '../../options/option-error';
import { MINUTE, SECOND } from '../../rules/time';
import { missingDriver } from '../connection-errors';

type Driver = Pick<typeof import('mongodb'), 'MongoClient'>;

// `URL` cannot read a list of hosts.
const HOST = String.raw`(\[[\da-f:.]+\]|[^\s:,@/?#]+)(:\d{1,5})?`;
const HOSTS = `${HOST}(,${HOST})*`;
const LOGIN = '[^:@/?#]+(:[^:@/?#]*)?@';
const OPTION = String.raw`\w+=[^&]*`;
// An `@` after the hosts ends a password, unless it is in an option's value, as in Cosmos DB's `appName`.
const VALID_URL = new RegExp(
  String.raw`^mongodb(\+srv)?://((${LOGIN})?${HOSTS}([/?][^@]*)?|${LOGIN}${HOSTS}/[^@?]*\?${OPTION}(&${OPTION})*)$`,
  'i',
);

const OPTIONS: MongoClientOptions = {
  // Within a call's deadline, so that the driver's error says why no server would do.
  serverSelectionTimeoutMS: STORE_DEADLINE_MS - SECOND / 2,
  // The default of 30 seconds would keep the process alive after a close, if the server hangs.
  connectTimeoutMS: STORE_DEADLINE_MS,
  // A NAT may forget an idle connection, and the next write on it would get no response.
  maxIdleTimeMS: MINUTE,
};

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
  const driver = loadDriver();
  try {
    // Driver 7 would load `os` with `import()`, which fails under Jest.
    return new driver.MongoClient(url, { ...OPTIONS, runtimeAdapters: { os } });
  } catch {
    // Older drivers refuse that option.
    return new driver.MongoClient(url, OPTIONS);
  }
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
