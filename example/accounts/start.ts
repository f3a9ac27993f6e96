import { join } from 'node:path';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AppModule } from './app.module.js';
import { Config } from './config.js';
import { withStandIns } from './demo/stand-ins.js';

// The pages keep the access token where a script can read it, so only their own scripts may run.
const PAGE_POLICY = "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

/** Starts the app on loopback, where a proxy on the same machine can reach it. */
export async function start(
  given: NodeJS.ProcessEnv,
  root: Pick<typeof AppModule, 'forRoot'> = AppModule,
): Promise<INestApplication> {
  // An app that others can reach gets no stand-ins, above all no open inbox.
  const isDeployed = given.NODE_ENV === 'production' || /^https:/i.test(given.APP_URL ?? '');
  if (isDeployed && !given.DATABASE_URL) {
    throw new Error('Set the environment variable DATABASE_URL.');
  }
  const { env, imports } = isDeployed ? { env: given, imports: [] } : await withStandIns(given);

  const config = new Config(env);
  const module = root.forRoot(config, env.DATABASE_URL);
  module.imports?.push(...imports);
  const app = await NestFactory.create<NestExpressApplication>(module, {
    logger: ['error', 'warn'],
  });
  app.set('trust proxy', readTrustProxy(env.TRUST_PROXY));
  app.useStaticAssets(join(__dirname, 'public'), {
    extensions: ['html'],
    setHeaders: (response) => response.setHeader('Content-Security-Policy', PAGE_POLICY),
  });
  await app.listen(env.PORT || 3000, '127.0.0.1');
  if (!given.APP_URL) config.appUrl = await app.getUrl();
  return app;
}

// Express would read the strings "1" and "true" as addresses.
function readTrustProxy(value: string | undefined): boolean | number | string {
  if (!value || value === 'false') return false;
  if (value === 'true') return true;
  return /^\d+$/.test(value) ? Number(value) : value;
}
