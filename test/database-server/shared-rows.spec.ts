import { ANN, from, outcome, tally } from '../support/api';
import { PEPPER } from '../support/app';
import { onSqlOnly, scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { storedMailboxes } from '../support/stored';
import { times } from '../support/waiting';

onSqlOnly(() => {
  it('fails a row that the table cannot store alone, with its true cause', async () => {
    const database = await scratchDatabase({ latin1: true });
    const host = await startHost(
      {},
      { database, typeorm: { migrationsRun: false, synchronize: true } },
    );
    const emails = [ANN, '김철수@example.com', 'bob@example.com'];
    const results = await Promise.all(
      emails.map((email) =>
        host.service.request({ email }).then(
          () => 'sent',
          (error) => error.message,
        ),
      ),
    );
    expect(results).toEqual(['sent', expect.stringContaining('cannot store'), 'sent']);
    expect(host.logged('error')).toEqual([expect.stringMatching(/cannot store.*Unicode/)]);
    expect(host.logged('error')[0]).not.toMatch(/김철수|EA.{1,3}B9/i);
  });
});

describe('while the peppers rotate', () => {
  const NEW_PEPPER = `new ${PEPPER}`;

  it.each([1, 10])(
    'keeps one quota of %i for a mailbox that instances of both orders race for',
    async (hour) => {
      const limits = { perMailbox: { hour } };
      const first = await startHost({ pepper: [PEPPER, NEW_PEPPER], limits });
      const { database, smtp, clock } = first;
      const hosts = [
        first,
        await startHost({ pepper: [NEW_PEPPER, PEPPER], limits }, { database, smtp, clock }),
      ];
      for (let round = 0; round < 8; round++) {
        const results = await times(24, (index) =>
          hosts[index % 2].service
            .request({ email: `user${round}@example.com`, client: String(index), skipMail: true })
            .then(
              () => 'accepted',
              (error) => error.errorCode,
            ),
        );
        expect(results.filter((result) => result !== 'send_limit')).toEqual(
          Array(hour).fill('accepted'),
        );
      }
      expect(await storedMailboxes(first)).toHaveLength(8);
    },
  );

  it('joins two rows that one mailbox already has', async () => {
    const first = await startHost();
    const { database, smtp, clock } = first;
    const second = await startHost({ pepper: NEW_PEPPER }, { database, smtp, clock });
    await times(8, (index) => [first, second][index % 2].token(ANN, from(index)));
    const both = await startHost({ pepper: [NEW_PEPPER, PEPPER] }, { database, smtp, clock });
    expect(outcome(await both.request(ANN, from(0)))).toBe('429 cooldown');
    expect(tally(await times(5, (index) => both.request(ANN, from(10 + index))))).toEqual({
      202: 2,
      '429 send_limit': 3,
    });
  });
});
