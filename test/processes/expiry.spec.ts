import { ANN, from, outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startProcess } from '../support/process-host';
import { startSmtp } from '../support/smtp';

describe('expiry', () => {
  it('falls on the exact millisecond, with writer and reader in different time zones', async () => {
    const shared = {
      database: await scratchDatabase({ persistent: true }),
      smtp: await startSmtp(),
    };
    const writer = await startProcess({ ...shared, env: { TZ: 'Pacific/Kiritimati' } });
    const [first, second] = [await writer.open(ANN, from(1)), await writer.open(ANN, from(2))];
    expect(await writer.close()).toBe(0);

    const reader = await startProcess({ ...shared, env: { TZ: 'America/Los_Angeles' } });
    await reader.advance(599.999);
    expect(outcome(await reader.verify(first.token, first.otp))).toBe('200');
    await reader.advance(0.001);
    expect(outcome(await reader.verify(second.token, second.otp))).toBe('410 otp_expired');
    await reader.advance(1199.999);
    expect((await reader.status(second.token)).body.token_expires_in).toBe(1);
    await reader.advance(0.001);
    expect(outcome(await reader.status(second.token))).toBe('410 token_invalid');
  });
});
