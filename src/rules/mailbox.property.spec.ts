import fc from 'fast-check';
import { DAY, errorOf, HOUR, limitsWith, MINUTE, NOW, policyWith } from '../../test/support/rules';
import { chargeSend, EMPTY_MAILBOX, householdCanExhaust } from './mailbox';

const [IPV4, IPV6] = ['a4', 'n6'];

const windows = (hour, day) =>
  fc.record({ hour: fc.integer({ min: 1, max: hour }), day: fc.integer({ min: 1, max: day }) });
const safeLimits = fc
  .record({
    cooldownSeconds: fc.constant(0),
    perClient: windows(5, 10),
    perMailbox: windows(8, 14),
  })
  .map(limitsWith)
  .filter((limits) => !householdCanExhaust(limits));
const pause = fc.constantFrom(0, 0, 0, 0, MINUTE, HOUR - MINUTE, HOUR, DAY - HOUR);
const requests = fc.array(fc.tuple(fc.constantFrom(IPV4, IPV6), pause), {
  minLength: 30,
  maxLength: 40,
});

it('keeps an email from a household for a newcomer, unless householdCanExhaust says otherwise', () => {
  fc.assert(
    fc.property(safeLimits, requests, (limits, household) => {
      let [mailbox, now] = [EMPTY_MAILBOX, NOW];
      const charge = (tag) =>
        chargeSend(
          mailbox,
          { clientTags: [tag], challengeTag: 'any', trusted: false },
          now,
          policyWith({ limits }),
        );
      for (const [client, wait] of household) {
        now += wait;
        errorOf(() => (mailbox = charge(client)));
        expect(errorOf(() => charge('c4'))).toBeUndefined();
      }
    }),
    { seed: 20_300_101, numRuns: 200 },
  );
});
