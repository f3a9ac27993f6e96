import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

/** Starts a Nest app on Express that takes the client from X-Forwarded-For. */
export async function listen(metadata) {
  class BenchModule {}
  Module(metadata)(BenchModule);
  const app = await NestFactory.create(BenchModule, { logger: ['error', 'warn'] });
  app.set('trust proxy', 'loopback');
  await app.listen(0, '127.0.0.1');
  return app;
}
