import { compileFunction } from 'node:vm';
import { NestFactory } from '@nestjs/core';
import ts from 'typescript';
import { apiOf } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { codeBlocks } from '../support/markdown';
import { startSmtp } from '../support/smtp';

it("runs a flow through the README's module, as it is written", async () => {
  const smtp = await startSmtp();
  const env = {
    DATABASE_URL: (await scratchDatabase()).url,
    SMTP_URL: smtp.url,
    EMAIL_VERIFICATION_PEPPER: PEPPER,
  };
  const script = ts.transpile(codeBlocks('README.md', 'ts')[0], {
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
  });
  const exported = {};
  compileFunction(script, ['require', 'exports', 'process'])(require, exported, { env });

  const app = await NestFactory.create(exported.AppModule, { logger: false, abortOnError: false });
  afterTest(() => app.close());
  await app.listen(0, '127.0.0.1');
  expect(await apiOf(await app.getUrl(), smtp).proof()).toEqual(expect.any(String));
});
