import { MailboxRepository } from '../../src/storage/mailbox.repository';
import { Store } from '../../src/storage/store';
import { StoreError } from '../../src/storage/store.error';
import { ANN, otherThan, outcome } from '../support/api';
import { startHost } from '../support/host';
import { refuseRecipients } from '../support/smtp';
import { eventually } from '../support/waiting';

/** Makes the server take each mail, and hang up before it says so. */
const loseAnswers = (smtp) => (smtp.onMail = async () => smtp.dropConnections());

async function retryUntil(host, token, delivery) {
  await eventually(async () => {
    host.clock.advance(5);
    await host.poll();
    expect((await host.status(token)).body.delivery).toBe(delivery);
  });
}

describe('an email that may have arrived', () => {
  it('counts in inline mode', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    loseAnswers(host.smtp);
    expect([await host.request(), await host.request()].map(outcome)).toEqual([
      '503 mail_unavailable',
      '429 cooldown',
    ]);
    expect(host.smtp.offered).toHaveLength(1);
  });

  it('is sent three times at most, counts, and keeps its last code', async () => {
    const host = await startHost({
      otpLength: 12,
      otpTtlSeconds: 3000,
      limits: { perClient: { hour: 1 } },
    });
    loseAnswers(host.smtp);
    const token = await host.token();
    await retryUntil(host, token, 'failed');
    const codes = host.smtp.offered.map(({ otp }) => otp);
    expect(codes).toHaveLength(3);
    expect(outcome(await host.request())).toBe('429 send_limit');
    expect((await host.verify(token, codes[0])).body.details.superseded).toBe(true);
    expect(outcome(await host.verify(token, codes[2]))).toBe('200');
  });

  it('still counts when a later send attempt is refused for good', async () => {
    const host = await startHost({ limits: { perClient: { hour: 1 } } });
    loseAnswers(host.smtp);
    const token = await host.token();
    await eventually(() => expect(host.logged('warn')).toHaveLength(1));
    refuseRecipients(host.smtp, 550);
    await retryUntil(host, token, 'failed');
    expect(outcome(await host.request())).toBe('429 send_limit');
  });
});

describe('a write whose outcome is unknown', () => {
  it.each([
    ['unknown', '429 cooldown'],
    ['not-run', '202'],
  ] as const)('%s: a request and a resend are then answered %s', async (writeOutcome, expected) => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    const store = host.app.get(Store);
    jest.spyOn(store, 'insertChallenge').mockRejectedValueOnce(new StoreError(writeOutcome));
    expect([await host.request(), await host.request()].map(outcome)).toEqual([
      '503 store_unavailable',
      expected,
    ]);

    const token = await host.token('bob@example.com');
    host.clock.advance(60);
    jest.spyOn(store, 'updateChallenge').mockRejectedValueOnce(new StoreError(writeOutcome));
    expect([await host.resend(token), await host.resend(token)].map(outcome)).toEqual([
      '503 store_unavailable',
      expected,
    ]);
  });

  it('keeps a wrong guess from being answered', async () => {
    const host = await startHost();
    const { token, otp } = await host.open(ANN);
    jest
      .spyOn(host.app.get(MailboxRepository), 'change')
      .mockRejectedValueOnce(new StoreError('unknown'));
    expect(outcome(await host.verify(token, otherThan(otp)))).toBe('503 store_unavailable');
  });
});
