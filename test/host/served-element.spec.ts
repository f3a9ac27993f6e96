import { existsSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { Controller, Get, Module, Param, SetMetadata, VersioningType } from '@nestjs/common';
import { APP_GUARD, Reflector, RouterModule } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { map } from 'rxjs';
import { EmailVerificationModule } from '../../src';
import { ROOT, run } from '../support/commands';
import { bootError, startHost } from '../support/host';

const BUILT = join(ROOT, 'dist/element-files.json');
const SCRIPT = '/email-verification/element.js';

// `npm ci` builds the element, unless it was told to run no scripts.
beforeAll(async () => {
  if (existsSync(BUILT)) return;
  for (const step of ['build', 'embed']) await run(process.execPath, [`browser/${step}.js`]);
}, 180_000);

/** Sends the path as it is written, where `fetch` would resolve its dots. */
const statusOf = ({ origin }, path) =>
  new Promise((resolve, reject) => {
    get(origin, { path }, (response) => resolve(response.resume().statusCode)).on('error', reject);
  });

const textOf = async (url) => (await fetch(url)).text();

describe.each(['express', 'fastify'])('on %s', (platform) => {
  it('serves the script and every file that it imports, whatever the app has installed', async () => {
    const configure = (app) => {
      app
        .setGlobalPrefix('api')
        .enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
      app.useGlobalInterceptors({
        intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))),
      });
      app.useGlobalPipes({ transform: () => Promise.reject(new Error('A pipe ran.')) });
      app.useGlobalGuards({
        canActivate: (context) => app.get(Reflector).get('public', context.getHandler()),
      });
      // Takes time over a body, as @fastify/compress does.
      app
        .getHttpAdapter()
        .getInstance()
        .addHook?.(
          'onSend',
          (_request, _reply, body, done) => void setTimeout(() => done(null, body), body ? 5 : 0),
        );
    };
    const throttlers = [{}, { name: 'long' }].map((each) => ({ ...each, limit: 1, ttl: 60_000 }));
    const host = await startHost(
      {
        path: 'auth/email',
        controllerDecorators: [SetMetadata('public', true)],
        throttle: { send: { limit: 1 }, check: { limit: 1 } },
      },
      {
        platform,
        configure,
        register: (options) => [
          EmailVerificationModule.forRoot(options),
          ThrottlerModule.forRoot(platform === 'express' ? throttlers : { throttlers }),
        ],
        providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
      },
    );
    const built = JSON.parse(readFileSync(BUILT, 'utf8'));
    const folder = `${host.origin}/api/v2/auth/email`;

    const script = await (await fetch(`${folder}/element.js?v=1`)).text();
    expect(script).toBe(built['element.js']);
    const imported = new Set(script.match(/(?<="\.\/)chunks\/[\w.-]+/g));
    expect(imported.size).toBeGreaterThan(0);
    for (const name of new Set([...imported, ...Object.keys(built)])) {
      const response = await fetch(`${folder}/${name}`);
      expect(response.headers.get('content-type')).toBe('text/javascript; charset=utf-8');
      expect(await response.text()).toBe(built[name]);
    }
    expect(host.logged('error', /./)).toEqual([]);
  });

  it('lets caches keep the script briefly and its chunks for good, and answers 304', async () => {
    const { origin } = await startHost({}, { platform });
    const first = await fetch(origin + SCRIPT);
    const [chunk] = /chunks\/[\w.-]+/.exec(await first.text());
    const etag = first.headers.get('etag');
    const again = (path, tag) => fetch(origin + path, { headers: { 'If-None-Match': tag } });

    expect(first.headers.get('cache-control')).toBe('public, max-age=300');
    // A proxy that compresses makes the tag weak.
    for (const tag of [etag, `"other", W/${etag}`]) {
      const response = await again(SCRIPT, tag);
      expect([response.status, await response.text()]).toEqual([304, '']);
    }
    const other = await again(`/email-verification/${chunk}`, etag);
    expect(other.status).toBe(200);
    expect(other.headers.get('cache-control')).toBe('public, max-age=31536000, immutable');
  });

  it.each(['before', 'after'])('shadows no route of a module imported %s ours', async (order) => {
    @Controller()
    class AssetsController {
      @Get('chunks/:id') chunk(@Param('id') id) {
        return `the app's chunk ${id}`;
      }
      @Get('element.js') script() {
        return "the app's script";
      }
    }
    @Module({ controllers: [AssetsController] })
    class AssetsModule {}
    const register = (options) => {
      const imports = [AssetsModule, EmailVerificationModule.forRoot(options)];
      return order === 'before' ? imports : imports.toReversed();
    };
    const { origin } = await startHost({ path: '' }, { platform, register });

    expect(await textOf(`${origin}/chunks/7`)).toBe("the app's chunk 7");
    expect(await textOf(`${origin}/element.js`)).toBe("the app's script");
  });

  it('lets a route win that RouterModule has put on our path', async () => {
    @Controller()
    class AssetsController {
      @Get('element.js') script() {
        return "the app's script";
      }
    }
    @Module({ controllers: [AssetsController] })
    class AssetsModule {}
    const register = (options) => [
      EmailVerificationModule.forRoot(options),
      AssetsModule,
      RouterModule.register([{ path: 'email-verification', module: AssetsModule }]),
    ];
    const { origin } = await startHost({}, { platform, register });
    expect(await textOf(origin + SCRIPT)).toBe("the app's script");
  });

  it('lets a route win that the app has added to the server itself', async () => {
    const configure = (app) => {
      const addRoute = (server) =>
        server.get(SCRIPT, (_, reply) => void reply.send('from the app'));
      const server = app.getHttpAdapter().getInstance();
      // A plugin adds its routes after Nest has added ours.
      if (platform === 'fastify') server.register(async (plugin) => void addRoute(plugin));
      else addRoute(server);
    };
    const { origin } = await startHost({}, { platform, configure });
    expect(await textOf(origin + SCRIPT)).toBe('from the app');
  });

  it('serves no other file', async () => {
    const host = await startHost({}, { platform });
    const paths = [
      'index.js',
      'chunks/',
      'chunks/missing.js',
      'chunks/__proto__',
      'chunks/email-verification-missing.js',
      'chunks/email-verification-..%2F..%2F..%2Fpackage.json',
      'chunks/..%2Felement.js',
      'chunks/..%2F..%2Fpackage.json',
      'chunks/../../package.json',
      'chunks/%2Fpackage.json%00.js',
    ];
    for (const path of paths) {
      expect([path, await statusOf(host, `/email-verification/${path}`)]).toEqual([path, 404]);
    }
  });
});

it('stays out of OpenAPI', async () => {
  const { app } = await startHost();
  const { paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build());
  expect(Object.keys(paths)).toContain('/email-verification/request');
  expect(Object.keys(paths).filter((path) => /element|chunks/.test(path))).toEqual([]);
});

it.each([
  [{ serveElement: false }, 404],
  [{ controller: false }, 404],
  [{ controller: false, serveElement: true }, 200],
])('with %j, answers %i', async (options, status) => {
  expect(await statusOf(await startHost(options), SCRIPT)).toBe(status);
});

it('says where serveElement goes when a factory returns it', async () => {
  const register = (options) => [
    EmailVerificationModule.forRootAsync({
      useFactory: () => ({ ...options, serveElement: false }),
    }),
  ];
  expect(await bootError({}, { register })).toMatch(/"serveElement" cannot come from a factory/);
});
