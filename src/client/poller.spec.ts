// A page that waits for another device.
import { ANN } from '../../test/support/api';
import { afterTest } from '../../test/support/disposal';
import { fakeBrowser } from '../../test/support/fake-browser';
import { startHost } from '../../test/support/host';
import { sendFromHandler, signedInAs, signedInPurpose } from '../../test/support/signed-in';
import { eventually } from '../../test/support/waiting';

describe('the times of the polls', () => {
  /** A tab at the step `code`, whose code lasts ten minutes. `seconds` has the time of each `/status`. */
  async function waiting(issued) {
    jest.useFakeTimers();
    afterTest(() => jest.useRealTimers());
    const startedAt = Date.now();
    const seconds = [];
    const send = async (url) => {
      const elapsed = (Date.now() - startedAt) / 1000;
      if (url.endsWith('/status')) seconds.push(elapsed);
      const json = {
        email: ANN,
        reference: 'ABCD',
        delivery: 'sent',
        otp_expires_in: Math.max(600 - elapsed, 0),
        token_expires_in: 1800 - elapsed,
        ...(url.endsWith('/request') && issued),
      };
      return { ok: true, status: 200, json: async () => json };
    };
    const tab = await fakeBrowser({ baseUrl: '' }).newTab().load({ fetch: send });
    await tab.flow.start(ANN);
    return { tab, seconds };
  }

  it('are 12 seconds apart for five minutes, then a minute, until the code expires', async () => {
    const { seconds } = await waiting({ resumed: false });
    await jest.advanceTimersByTimeAsync(1200_000);
    const early = Array.from({ length: 25 }, (_, index) => 12 * (index + 1));
    expect(seconds).toEqual([...early, 360, 420, 480, 540, 600]);
  });

  it('are none on a purpose that only this browser can finish', async () => {
    const { seconds } = await waiting({});
    await jest.advanceTimersByTimeAsync(600_000);
    expect(seconds).toEqual([]);
  });

  it('pause while the page is hidden', async () => {
    const { tab, seconds } = await waiting({ resumed: false });
    tab.document.hidden = true;
    await jest.advanceTimersByTimeAsync(100_000);
    tab.document.hidden = false;
    tab.fire('visibilitychange');
    await jest.advanceTimersByTimeAsync(12_000);
    expect(seconds).toEqual([12, 100, 112]);
  });
});

describe('against a server', () => {
  async function afterSignUp(options) {
    const host = await startHost(
      { delivery: { mode: 'inline' }, ...options },
      { providers: [signedInPurpose()] },
    );
    const sent = await sendFromHandler(host);
    const baseUrl = `${host.origin}/email-verification`;
    const tab = await fakeBrowser({ baseUrl, headers: signedInAs('ann') })
      .newTab()
      .load();
    return { ...sent, host, tab, poll: watchTimers() };
  }

  /** Returns the way to run the poller's next timer without waiting for it. */
  function watchTimers() {
    const timers = jest.spyOn(globalThis, 'setTimeout');
    afterTest(() => timers.mockRestore());
    return async () => {
      const find = () => timers.mock.calls.findLast(([, delayMs]) => delayMs === 12_000)?.[0];
      await eventually(() => expect(find()).toBeDefined());
      const wake = find();
      timers.mockClear();
      wake();
    };
  }

  it.each([
    ['asked for', (flow) => flow.start(ANN)],
    ['handed over', (flow, token) => flow.adopt(token)],
  ])('a page notices the verification of a challenge that was %s', async (_name, begin) => {
    const { host, tab, token, otp, poll } = await afterSignUp();
    await begin(tab.flow, token);
    await tab.load();
    await host.verify(token, otp);
    await poll();
    await eventually(() => expect(tab.state.verifiedElsewhere).toBe(true));
  });

  it('polls get half of `throttle.check`, and add nothing to it', async () => {
    const { tab, poll } = await afterSignUp({
      throttle: { check: { limit: 4, windowSeconds: 60 } },
    });
    await tab.flow.start(ANN);
    const statuses = [];
    tab.network.status = (call) =>
      call().then((response) => (statuses.push(response.status), response));
    for (let count = 1; count <= 5; count++) {
      await poll();
      await eventually(() => expect(statuses).toHaveLength(count));
    }
    expect(tab.state).toMatchObject({ step: 'code', error: undefined });
    for (let count = 0; count < 3; count++) await tab.flow.recheck();
    expect(statuses).toEqual([200, 200, 429, 429, 429, 200, 200, 429]);
  });
});
