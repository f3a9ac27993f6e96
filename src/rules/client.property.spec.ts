import { normalizeIp } from '@nestjs/throttler';
import fc from 'fast-check';
import { parseClient } from './client';

it("spells a client as the throttler does, whose spelling format 1's digests cover", () => {
  const sparse = fc.array(fc.constantFrom('0', '0', '0', '1', 'ffff', '64', 'ff9b'), {
    minLength: 8,
    maxLength: 8,
  });
  const ip = fc.oneof(
    fc.ipV4(),
    fc.ipV6(),
    sparse.map((groups) => groups.join(':')),
  );
  fc.assert(
    fc.property(ip, (text) => expect(parseClient(text).name).toBe(normalizeIp(text))),
    { seed: 20_300_101, numRuns: 2000 },
  );
});
