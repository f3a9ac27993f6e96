// An app on Fastify, with and without a plugin that serves a script at the path of ours.
import 'reflect-metadata';
import { strict as assert } from 'node:assert';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { EmailVerificationModule } from 'nestjs-email-verification';
import { from } from './flow.js';

const SCRIPT = '/api/email-verification/element.js';

@Module({
  imports: [
    EmailVerificationModule.forRoot({
      pepper: 'a pepper that only these tests use, 0001',
      purposes: ['sign-up'],
      database: 'sqlite::memory:',
      mail: { from, send: async () => {} },
    }),
  ],
})
class AppModule {}

async function servedScript(pluginScript?: string): Promise<string> {
  const adapter = new FastifyAdapter();
  const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
  app.setGlobalPrefix('api');
  if (pluginScript) {
    void adapter.getInstance().register(async (plugin) => {
      plugin.get(SCRIPT, async () => pluginScript);
    });
  }
  try {
    await app.listen(0, '127.0.0.1');
    return await (await fetch((await app.getUrl()) + SCRIPT)).text();
  } finally {
    await app.close();
  }
}

async function main(): Promise<void> {
  assert.match(await servedScript(), /customElements/);
  assert.equal(await servedScript('from the app'), 'from the app');
  console.log('Each script is served.');
}

void main();
