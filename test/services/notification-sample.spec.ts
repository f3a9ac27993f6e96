import { Logger } from '@nestjs/common';
import { ANN } from '../support/api';
import { startHost } from '../support/host';
import { codeUnder } from '../support/markdown';
import { runSample } from '../support/samples';
import { storedChallenges } from '../support/stored';

const NEW_ADDRESS = 'ann@new.example';
const USER = { id: '7', email: ANN, verified: true, locale: 'de' };

async function start() {
  const host = await startHost();
  const sample = runSample(codeUnder('docs/notifications.md', 'Sending a security notice'));
  return { ...host, notices: new sample.SecurityNotices(host.service) };
}

afterEach(() => jest.restoreAllMocks());

it("tells the old address in the user's language, but only if it was proved", async () => {
  const host = await start();
  await host.notices.emailChanged({ ...USER, verified: false }, NEW_ADDRESS);
  expect(await storedChallenges(host)).toEqual([]);

  await host.notices.emailChanged(USER, NEW_ADDRESS);
  const { text, html } = await host.smtp.nextMail(ANN);
  expect(text).toContain(NEW_ADDRESS);
  expect(text).toContain('https://acme.example/help');
  expect(html).toContain('lang="de"');
});

it('logs a notice that is refused, and does not throw', async () => {
  const { notices } = await start();
  const log = jest.spyOn(Logger, 'error').mockImplementation(() => {});
  for (let count = 0; count < 11; count++) await notices.emailChanged(USER, NEW_ADDRESS);
  expect(log.mock.calls).toEqual([[expect.stringContaining('User 7 was not told')]]);
});
