import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { TestMailbox } from 'nestjs-email-verification/testing';
import { runFlow, startApp } from './flow';

it('signs up with a code from the test mailbox', async () => {
  const mailbox = new TestMailbox();
  const app = await startApp({ send: mailbox.send });
  const { paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build());
  expect(await runFlow(app, () => mailbox.waitForCode('ann@example.com'))).toBe('ann@example.com');
  expect(JSON.stringify(paths['/email-verification/verify'])).toMatch(
    /requestBody.*"otp".*"otp_incorrect"/,
  );
}, 30_000);
