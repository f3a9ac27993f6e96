import { resolveSettings } from './resolve-settings';

const pepper = 'a pepper that is long enough for these tests';

it.each([
  [{}, undefined, [600, 1800, 900]],
  [{ otpTtlSeconds: 300, tokenTtlSeconds: 400, proofTtlSeconds: 500 }, {}, [300, 400, 500]],
  [{ tokenTtlSeconds: 1800 }, { otpTtlSeconds: 86_400 }, [86_400, 86_400, 900]],
  [{ otpTtlSeconds: 86_400 }, { otpTtlSeconds: 600 }, [600, 1800, 900]],
  [{}, { otpTtlSeconds: 60, tokenTtlSeconds: 60, proofTtlSeconds: 30 }, [60, 60, 30]],
])('with %j, gives a purpose that sets %j the lifetimes %j', (general, own, expected) => {
  const [otpTtlSeconds, tokenTtlSeconds, proofTtlSeconds] = expected;
  const { lifetimesOf } = resolveSettings({ pepper, ...general, perPurpose: { own } });
  expect(lifetimesOf({ purpose: 'own' })).toMatchObject({
    otpTtlSeconds,
    tokenTtlSeconds,
    proofTtlSeconds,
  });
});

it.each(['other', 'constructor', '__proto__'])('gives %s the general lifetimes', (purpose) => {
  const { lifetimesOf } = resolveSettings({ pepper, perPurpose: { own: { otpTtlSeconds: 60 } } });
  expect(lifetimesOf({ purpose }).otpTtlSeconds).toBe(600);
});
