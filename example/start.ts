import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { ValidationPipe, type INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';

/** Starts the example on loopback. */
export async function start(env: NodeJS.ProcessEnv): Promise<INestApplication> {
  // A real app knows its URL, and sets `mail.link` to a string. This one may get any port.
  let pageUrl: string | undefined;
  const module = await AppModule.forRoot(env, () => pageUrl);
  const app = await NestFactory.create<NestExpressApplication>(module, {
    logger: ['error', 'warn'],
  });
  app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
  // The demo's scanner is a sandboxed frame, which loads the page's scripts as another origin.
  app.use(/.*\.js$/, (_request: unknown, response: ServerResponse, next: () => void) => {
    response.setHeader('Access-Control-Allow-Origin', '*');
    next();
  });
  app.useStaticAssets(join(__dirname, 'public'));
  // The browser package, whose client the demo's eavesdropper uses.
  app.useStaticAssets(join(__dirname, '../browser/dist'), { prefix: '/browser' });
  const description = new DocumentBuilder().setTitle('nestjs-email-verification example').build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, description));
  await app.listen(env.PORT || 3000, '127.0.0.1');
  pageUrl = `${await app.getUrl()}/`;
  return app;
}
