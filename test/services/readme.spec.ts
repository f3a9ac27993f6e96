import { NestFactory } from '@nestjs/core';
import { apiOf } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { codeBlocks } from '../support/markdown';
import { runSample } from '../support/samples';
import { startSmtp } from '../support/smtp';

it.each(['README.md', 'docs/database.md'])(
  "signs up with the module of %s and the README's route, as they are written",
  async (page) => {
    const smtp = await startSmtp();
    const env = {
      DATABASE_URL: (await scratchDatabase()).url,
      SMTP_URL: smtp.url,
      EMAIL_VERIFICATION_PEPPER: PEPPER,
    };
    const { AppModule } = runSample(codeBlocks(page, 'ts')[0], { env });
    const { SignUpController } = runSample(codeBlocks('README.md', 'ts')[1]);

    const root = { module: AppModule, controllers: [SignUpController] };
    const app = await NestFactory.create(root, { logger: false, abortOnError: false });
    afterTest(() => app.close());
    await app.listen(0, '127.0.0.1');
    const api = apiOf(await app.getUrl(), smtp);
    expect((await api.signUp(await api.proof())).status).toBe(201);
  },
);
