import { Body, Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { IsString, MinLength } from 'class-validator';
import { DataSource } from 'typeorm';
import { emailVerificationMigrations, RequireVerifiedEmail, VerifiedEmail } from '../../src';
import { isSql } from './databases';

export const PEPPER = 'a pepper that only these tests use, 0001';
export const FROM = 'Acme <no-reply@acme.example>';

class SignUpDto {
  @IsString() @MinLength(8) password: string;
}

@Controller()
class SignUpController {
  @Post('sign-up')
  @RequireVerifiedEmail('verify-email')
  signUp(@VerifiedEmail() verified, @Body() { password }: SignUpDto) {
    if (password === 'the handler fails') throw new Error('The handler failed.');
    return verified;
  }
}

// Loaded on demand, since most suites can save the second that it takes.
function fastifyAdapter(options) {
  const { FastifyAdapter } = require('@nestjs/platform-fastify');
  return new FastifyAdapter(options);
}

/** Redis and MongoDB have no data source, so a test's database there becomes the `database` option. */
export function databaseOption(database) {
  return isSql(database?.type) ? undefined : { database: database.url };
}

/** When `NestFactory.create` fails there is no app to close, so `abandon` closes the data source. */
function hostTypeOrm(database) {
  let opening;
  let isAbandoned = false;
  const module = TypeOrmModule.forRootAsync({
    name: database.name,
    useFactory: () => ({
      autoLoadEntities: true,
      migrations: emailVerificationMigrations,
      migrationsRun: true,
      retryAttempts: 1,
      ...database,
    }),
    dataSourceFactory(options) {
      if (isAbandoned) throw new Error('The boot has failed.');
      const dataSource = new DataSource(options);
      return (opening = options.manualInitialization
        ? Promise.resolve(dataSource)
        : dataSource.initialize());
    },
  });
  async function abandon() {
    isAbandoned = true;
    const dataSource = await opening?.catch(() => undefined);
    if (dataSource?.isInitialized) await dataSource.destroy();
  }
  return { module, abandon };
}

/** The one app builder of all tests: a host with a database, a sign-up route and `imports`. */
export async function buildApp({
  database,
  imports,
  providers = [],
  controllers = [SignUpController],
  platform = 'express',
  trustProxy = true,
  logger,
  rawBody,
  configure,
}) {
  class HostModule {}
  const typeorm = database && !databaseOption(database) ? hostTypeOrm(database) : undefined;
  Module({ imports: [typeorm?.module, ...imports].filter(Boolean), providers, controllers })(
    HostModule,
  );

  const options = { logger, rawBody, abortOnError: false, forceCloseConnections: true };
  let app;
  try {
    app =
      platform === 'fastify'
        ? await NestFactory.create(HostModule, fastifyAdapter({ trustProxy }), options)
        : await NestFactory.create(HostModule, options);
    if (platform === 'express' && trustProxy) app.set('trust proxy', 'loopback');
    await configure?.(app);
    await app.listen(0, '127.0.0.1');
    return app;
  } catch (error) {
    await Promise.allSettled([app?.close()]);
    await typeorm?.abandon();
    throw error;
  }
}
