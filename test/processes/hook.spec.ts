import { outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { startSmtp } from '../support/smtp';

it('runs onVerified at the next repeat when its process has died inside it', async () => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase({ persistent: true }) };
  const key = { idempotency_key: 'a key of sixteen or more' };
  const dying = await startProcess({ ...shared, diesInHook: true });
  const { token, otp } = await dying.open();
  await expect(dying.verify(token, otp, {}, key)).rejects.toThrow('fetch failed');

  const onVerified = jest.fn();
  const heir = await startHost({ onVerified }, shared);
  const repeats = await Promise.all([1, 2, 3].map(() => heir.verify(token, otp, {}, key)));
  expect(repeats.map(outcome)).toEqual(['200', '200', '200']);
  expect(onVerified).toHaveBeenCalledTimes(1);
  expect(outcome(await heir.signUp(repeats[0].body.email_verification_proof))).toBe('201');
});
