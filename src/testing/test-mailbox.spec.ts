import { TestMailbox } from './test-mailbox';

it('returns each code once, in order, whether it came before or after the wait began', async () => {
  const mailbox = new TestMailbox();
  const { send } = mailbox;
  await send({ to: 'ann@example.com', otp: '111111' });
  const codes = Promise.all([
    mailbox.waitForCode('Ann@example.com'),
    mailbox.waitForCode('ann@example.com'),
  ]);
  await send({ to: 'bob@example.com', otp: '999999' });
  await send({ to: 'ann@example.com', otp: '222222' });
  expect(await codes).toEqual(['111111', '222222']);
});

it('names the address when no email comes', async () => {
  const mailbox = new TestMailbox();
  await mailbox.send({ to: 'ann@example.com', otp: '111111' });
  mailbox.clear();
  await expect(mailbox.waitForMail('ann@example.com', { timeoutMs: 1 })).rejects.toThrow(
    'No new mail for ann@example.com',
  );
});
