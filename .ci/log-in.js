// Logs in to the server at SERVER_URL, or prints why it cannot and fails. An open port is not enough:
// the servers that Debian starts by itself refuse the tests' users.
const url = process.env.SERVER_URL;
const TIMEOUT_MS = 10_000;

function logIn() {
  // A MongoDB URL may list several hosts, which `URL` cannot parse.
  if (url.startsWith('mongodb')) {
    return require('mongodb').MongoClient.connect(url, { serverSelectionTimeoutMS: 2000 });
  }
  const { protocol } = new URL(url);
  if (protocol.startsWith('postgres')) return new (require('pg').Client)(url).connect();
  if (!protocol.startsWith('redis')) return require('mysql2/promise').createConnection(url);
  const { Redis } = require('ioredis');
  return new Redis(url).on('error', fail).ping();
}

function fail(error) {
  console.log(error.message || error.code);
  process.exit(1);
}

setTimeout(fail, TIMEOUT_MS, new Error('no response'));
Promise.resolve()
  .then(logIn)
  .then(() => process.exit(), fail);
