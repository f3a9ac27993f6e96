// A Nest app with or without the module. Until it listens, it loads only what such an app would.
import { randomBytes } from 'node:crypto';
import { listen } from './nest-app.js';

const { typeorm, withModule, build, url, storeUrl, smtpPort } = JSON.parse(process.argv[2]);

const imports = [];
if (typeorm) {
  const { TypeOrmModule } = await import('@nestjs/typeorm');
  imports.push(TypeOrmModule.forRoot({ type: 'postgres', url, autoLoadEntities: true }));
}
if (withModule) {
  const { EmailVerificationModule } = await import(build);
  imports.push(
    EmailVerificationModule.forRoot({
      pepper: randomBytes(32).toString('base64'),
      database: typeorm ? undefined : (storeUrl ?? url),
      mail: { from: 'Bench <no-reply@bench.example>', transport: `smtp://127.0.0.1:${smtpPort}` },
    }),
  );
}
const app = await listen({ imports });

const ms = performance.now();
globalThis.gc();
const { rss, heapUsed } = process.memoryUsage();

const { serve } = await import('./harness.js');
serve(app.getHttpServer(), {
  boot: () => ({ ms, rssMb: rss / 2 ** 20, heapMb: heapUsed / 2 ** 20 }),
});
