import { NestFactory } from '@nestjs/core';
import { apiOf } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { codeBlocks } from '../support/markdown';
import { runSample } from '../support/samples';
import { startSmtp } from '../support/smtp';

const [quickStart] = codeBlocks('README.md', 'ts');

function forProduction(code) {
  const [diff] = codeBlocks('README.md', 'diff');
  const [removed, added] = [/(?<=^-).*/gm, /(?<=^\+).*/gm].map((side) => diff.match(side));
  expect(added).toHaveLength(2);
  expect(code).toContain(removed.join('\n'));
  return code.replace(removed.join('\n'), added.join('\n'));
}

it.each([
  [
    "the README's module, after its change for production",
    (env) => runSample(forProduction(quickStart), { env }).SignUpModule,
  ],
  [
    "the module of docs/database.md and the README's route",
    (env) => ({
      module: runSample(
        codeBlocks('docs/database.md', 'ts').find((code) => code.includes('class AppModule')),
        { env },
      ).AppModule,
      controllers: [runSample(quickStart).SignUpController],
    }),
  ],
])('signs up with %s', async (_, rootModule) => {
  const smtp = await startSmtp();
  const root = rootModule({
    DATABASE_URL: (await scratchDatabase()).url,
    SMTP_URL: smtp.url,
    EMAIL_VERIFICATION_PEPPER: PEPPER,
  });
  const app = await NestFactory.create(root, { logger: false, abortOnError: false });
  afterTest(() => app.close());
  await app.listen(0, '127.0.0.1');
  const api = apiOf(await app.getUrl(), smtp);
  expect((await api.signUp(await api.proof())).status).toBe(201);
});
