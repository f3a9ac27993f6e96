// better-auth with its emailOTP plugin, on Node's bare HTTP server.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { toNodeHandler } from 'better-auth/node';
import { emailOTP } from 'better-auth/plugins';
import pg from 'pg';
import { config, mailCode, POOL_SIZE, serve } from './harness.js';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');

const pool = new pg.Pool({ connectionString: config.url, max: POOL_SIZE });
const options = {
  database: pool,
  baseURL: `http://127.0.0.1:${server.address().port}`,
  secret: randomBytes(32).toString('base64'),
  rateLimit: { enabled: true },
  telemetry: { enabled: false },
  plugins: [
    emailOTP({
      storeOTP: 'hashed',
      sendVerificationOTP: async ({ email, otp }) => mailCode(email, otp),
    }),
  ],
};
await (await getMigrations(options)).runMigrations();
await pool.query(
  `INSERT INTO "user" (id, name, email, "emailVerified", "createdAt", "updatedAt")
   SELECT md5(n::text), 'User', 'user' || n || '@bench.example', false, now(), now() FROM generate_series(0, $1::int) n`,
  [config.users],
);
await pool.query('ANALYZE "user"');

server.on('request', toNodeHandler(betterAuth(options)));
serve(server);
