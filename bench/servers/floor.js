// The least that a Nest app can do for a flow: two routes, one prepared statement each, no checks.
import { randomInt, randomUUID } from 'node:crypto';
import { BadRequestException, Body, Controller, Post } from '@nestjs/common';
import pg from 'pg';
import { config, mailCode, POOL_SIZE, serve } from './harness.js';
import { listen } from './nest-app.js';

const pool = new pg.Pool({ connectionString: config.url, max: POOL_SIZE });
await pool.query(
  'CREATE TABLE codes (token varchar(36) PRIMARY KEY, email text, otp text, verified boolean)',
);

class FloorController {
  async request({ email }) {
    const [token, otp] = [randomUUID(), String(randomInt(100_000, 1_000_000))];
    await pool.query({
      name: 'request',
      text: 'INSERT INTO codes VALUES ($1, $2, $3, false)',
      values: [token, email, otp],
    });
    mailCode(email, otp);
    return { email_otp_verification_token: token };
  }

  async verify({ email_otp_verification_token: token, otp }) {
    const { rowCount } = await pool.query({
      name: 'verify',
      text: 'UPDATE codes SET verified = true WHERE token = $1 AND otp = $2',
      values: [token, otp],
    });
    if (rowCount !== 1) throw new BadRequestException();
    return { verified: true };
  }
}

const { prototype } = FloorController;
for (const route of ['request', 'verify']) {
  Body()(prototype, route, 0);
  Post(route)(prototype, route, Object.getOwnPropertyDescriptor(prototype, route));
}
Controller('email-verification')(FloorController);

serve((await listen({ controllers: [FloorController] })).getHttpServer());
