import { join } from 'node:path';
import { ValidationPipe, type INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';

/** Starts the example on loopback. */
export async function start(env: NodeJS.ProcessEnv): Promise<INestApplication> {
  const app = await NestFactory.create<NestExpressApplication>(await AppModule.forRoot(env), {
    logger: ['error', 'warn'],
  });
  app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
  app.useStaticAssets(join(__dirname, 'public'));
  // The browser package, which a bundler would put into your page.
  app.useStaticAssets(join(__dirname, '../browser/dist'), { prefix: '/browser' });
  const description = new DocumentBuilder().setTitle('nestjs-email-verification example').build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, description));
  await app.listen(env.PORT || 3000, '127.0.0.1');
  return app;
}
