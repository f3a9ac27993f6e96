import { ANN, otherThan } from '../support/api';
import { startHost } from '../support/host';

const STEP_SECONDS = 1200;
const STEPS = (7 * 86_400) / STEP_SECONDS;
const SUFFICIENT_REFUSALS = 2;

it.each([
  [
    'one /48 and its IPv4 address',
    false,
    (index) => (index % 2 ? `198.18.0.1:${1024 + index}` : `2001:db8:0:${index.toString(16)}::1`),
    140,
  ],
  ['unlimited networks', true, (index) => `2001:db8:${index.toString(16)}::1`, 210],
])(
  'lets the owner in all week while %s do all they can (trusted: %s)',
  async (_, trusted, ipOf, strangersMails) => {
    let lastCode;
    const { service, clock } = await startHost({
      delivery: { mode: 'inline' },
      mail: { send: async ({ otp }) => void (lastCode = otp) },
    });
    const refused = () => undefined;
    let [calls, mails] = [0, 0];

    for (let step = 0; step < STEPS; step++) {
      const stepEndsAt = clock() + STEP_SECONDS * 1000;
      for (let refusals = 0; refusals < SUFFICIENT_REFUSALS;) {
        const issued = await service
          .request({ email: `ann+${calls}@example.com`, client: ipOf(++calls) })
          .catch(refused);
        refusals = issued ? 0 : refusals + 1;
        if (!issued) continue;
        mails++;
        const { token } = issued;
        clock.advance(60);
        if (
          mails % 3 === 0 &&
          (await service.resend({ token, client: ipOf(++calls) }).catch(refused))
        ) {
          mails++;
        }
        for (let guess = 0; guess < 4; guess++) {
          await service.verify({ token, otp: otherThan(lastCode) }).catch(refused);
        }
        if (mails % 2 === 0) await service.cancel({ token });
      }
      const { token } = await service.request({ email: ANN, client: '198.18.9.9', trusted });
      expect((await service.verify({ token, otp: lastCode })).email).toBe(ANN);
      clock.advance((stepEndsAt - clock()) / 1000);
    }
    expect(mails).toBe(strangersMails);
  },
);
