import dnsPromises from 'node:dns/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { ANN, from, outcome, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startDnsmasq, startFaultyDns } from '../support/dns';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { freePort } from '../support/servers';
import { startSmtp } from '../support/smtp';
import { eventually, gate, times } from '../support/waiting';

const REFUSED = '422 email_undeliverable';
const GONE = 'ann@gone.test';
const GOOD = 'ann@mx.test';
const RECORDS = [
  '--mx-host=mx.test,mail.mx.test,10',
  '--mx-host=xn--bcher-kva.test,mail.mx.test,10',
  '--host-record=a.test,192.0.2.1',
  '--host-record=aaaa.test,2001:db8::1',
  '--txt-record=txt.test,nothing else',
  '--mx-host=null.test,.,0',
  '--host-record=null.test,192.0.2.1',
  '--mx-host=mixed.test,.,0',
  '--mx-host=mixed.test,mail.mx.test,10',
  '--cname=alias.test,a.test',
  '--mx-host=gone.test.search.test,mail.mx.test,10',
];

// The longest time-out, so that no result depends on the machine's speed.
async function start({ fault, timeoutSeconds = 60, ...options } = {}) {
  const dns = await startFaultyDns(await startDnsmasq(RECORDS), fault);
  const checkDomain = { servers: dns.servers, timeoutSeconds };
  const host = await startHost({ checkDomain, ...options });
  let client = 0;
  const ask = async (email, fields) => outcome(await host.request(email, from(client++), fields));
  const askService = (email) =>
    host.service.request({ email }).then(
      () => 'passed',
      (error) => error.errorCode,
    );
  return { ...host, dns, ask, askService, warnings: () => host.logged('warn', /checkDomain/) };
}

it('refuses only the domains that cannot receive email', async () => {
  const { servers } = await startDnsmasq(RECORDS);
  const host = await startHost({ checkDomain: { servers, timeoutSeconds: 60 } });
  const expected = {
    'mx.test': '202',
    'a.test': '202',
    'aaaa.test': '202',
    'alias.test': '202',
    'mixed.test': '202',
    'Bücher.test': '202',
    'büchr.test': REFUSED,
    'gone.test': REFUSED,
    'GONE.test.': REFUSED,
    'txt.test': REFUSED,
    'null.test': REFUSED,
    // dnsmasq refuses to answer.
    'acme.example': '202',
  };
  const outcomes = {};
  for (const domain in expected) outcomes[domain] = outcome(await host.request(`ann@${domain}`));
  expect(outcomes).toEqual(expected);
  await expect(host.service.request({ email: GONE })).rejects.toMatchObject({
    errorCode: 'email_undeliverable',
    message: 'The domain of this address cannot receive email.',
  });
});

it('charges, stores and sends nothing for a refusal, and refuses a decoy alike', async () => {
  const host = await start({ beforeRequest: ({ request }) => request.body.decision });
  const responses = [];
  for (const decision of [{}, { skipMail: true }, { notice: 'no-account' }]) {
    responses.push(await host.request(GONE, {}, { decision }));
  }
  expect(tally(responses)).toEqual({ [REFUSED]: 3 });
  expect(new Set(responses.map(({ text }) => text)).size).toBe(1);
  expect(await host.service.inspect({ email: GONE })).toMatchObject({
    mailsLastHour: 0,
    challenges: [],
  });
  expect([host.events, host.smtp.offered]).toEqual([[], []]);
});

describe('makes no look-up', () => {
  it('for a test code, a resend or a resumed challenge', async () => {
    const host = await start({ testCodes: { [GONE]: '123456' } });
    expect(await host.ask(GONE)).toBe('202');
    const input = { email: GOOD, userId: 'ann', resume: true };
    const { token } = await host.service.request(input);
    await host.deliveryBecomes(token, 'sent');

    host.dns.fault = ({ name }) => (name === '.' ? undefined : 'NXDOMAIN');
    host.clock.advance(61);
    expect((await host.service.request(input)).resumed).toBe(true);
    expect(outcome(await host.resend(token))).toBe('202');
    expect(host.dns.queries).toEqual([{ name: 'mx.test', type: 'MX' }]);
    expect(await host.askService(GOOD)).toBe('email_undeliverable');
  });

  it("for a request that the IP address's limit or a hook refuses", async () => {
    const beforeRequest = () => Promise.reject(new Error('No.'));
    const hooked = await start({ beforeRequest });
    expect([await hooked.ask(GONE), hooked.dns.queries]).toEqual(['500', []]);

    const host = await start({ throttle: { send: { limit: 1 } } });
    expect([await host.request(GONE), await host.request(GOOD)].map(outcome)).toEqual([
      REFUSED,
      '429 rate_limited',
    ]);
    expect(host.dns.names()).not.toContain('mx.test');
  });
});

/** Makes these the system's DNS servers. */
async function useAsSystemServers(servers) {
  const { Resolver } = dnsPromises;
  const replaced = jest.spyOn(dnsPromises, 'Resolver').mockImplementation((options) => {
    const resolver = new Resolver(options);
    resolver.setServers(servers);
    return resolver;
  });
  afterTest(() => replaced.mockRestore());
  // Had the module kept the real class, the test would ask the machine's own resolver.
  const probe = await startHost({ checkDomain: { servers } });
  await probe.request(GOOD);
  expect(replaced).toHaveBeenCalledTimes(servers.length);
}

it.each([
  [true, REFUSED],
  [{}, REFUSED],
  [false, '202'],
  [undefined, '202'],
])("with the system's resolver, checkDomain: %j gives %s", async (checkDomain, expected) => {
  await useAsSystemServers((await startDnsmasq(RECORDS)).servers);
  const host = await startHost({ checkDomain });
  expect(outcome(await host.request(GONE))).toBe(expected);
});

describe('with two servers', () => {
  async function startWithTwo(faults, { timeoutSeconds = 60, areSystemServers = false } = {}) {
    const dnsmasq = await startDnsmasq(RECORDS);
    const first = await startFaultyDns(dnsmasq, faults[0]);
    const second = await startFaultyDns(dnsmasq, faults[1]);
    const servers = [...first.servers, ...second.servers];
    if (areSystemServers) await useAsSystemServers(servers);
    const checkDomain = areSystemServers ? { timeoutSeconds } : { servers, timeoutSeconds };
    const host = await startHost({ checkDomain });
    return { ...host, first, second, ask: async (email) => outcome(await host.request(email)) };
  }

  it('the second is not asked while the first works', async () => {
    const host = await startWithTwo([]);
    expect([await host.ask(GONE), await host.ask(GOOD)]).toEqual([REFUSED, '202']);
    expect(host.second.queries).toEqual([]);
  });

  it.each(['SERVFAIL', 'REFUSED', 'NXDOMAIN', 'NODATA', 'referral'])(
    'the second decides when the first gives %s for every name',
    async (action) => {
      const host = await startWithTwo([() => action]);
      expect([await host.ask(GONE), await host.ask(GOOD)]).toEqual([REFUSED, '202']);
      expect(host.logged('warn', /checkDomain/)).toEqual([]);
    },
  );

  it("the system's second decides too", async () => {
    const host = await startWithTwo([() => 'SERVFAIL'], { areSystemServers: true });
    expect(await host.ask(GONE)).toBe(REFUSED);
  });

  it('a silent first leaves time for the second', async () => {
    const host = await startWithTwo([() => 'hang'], { timeoutSeconds: 5 });
    expect(await host.ask(GONE)).toBe(REFUSED);
  });

  it.each(['hang', 'SERVFAIL'])(
    "the first's answer still counts after the second was asked (%s)",
    async (action) => {
      const { open, opened } = gate();
      const second = () => {
        open();
        return action;
      };
      const host = await startWithTwo([() => opened.then(() => undefined), second], {
        timeoutSeconds: 6,
      });
      expect(await host.ask(GONE)).toBe(REFUSED);
      expect(host.first.queries.filter(({ type }) => type === 'MX')).toHaveLength(1);
    },
  );

  it("the second does not vouch for the first's denials", async () => {
    const host = await startWithTwo([
      ({ type }) => (type === 'NS' ? 'SERVFAIL' : 'NXDOMAIN'),
      ({ type }) => (type === 'NS' ? undefined : 'SERVFAIL'),
    ]);
    expect(await host.ask(GOOD)).toBe('202');
    expect(host.logged('warn', /checkDomain/)).toHaveLength(1);
  });
});

it('needs only two round trips for a refusal', async () => {
  const { open, opened } = gate();
  const host = await start({
    fault: ({ type }) => (type === 'MX' ? undefined : opened.then(() => undefined)),
  });
  const response = host.ask(GONE);
  await eventually(() => expect(host.dns.names()).toContain('.'));
  open();
  expect(await response).toBe(REFUSED);
});

describe('a fault of DNS', () => {
  it.each(['MX', 'A', 'AAAA', 'NS'])('in the %s query stops nobody', async (failing) => {
    const host = await start({ timeoutSeconds: 0.5 });
    for (const action of ['SERVFAIL', 'REFUSED', 'hang']) {
      host.dns.fault = ({ type }) => (type === failing ? action : undefined);
      expect([action, await host.ask(GONE)]).toEqual([action, '202']);
    }
    expect(host.warnings()).toEqual([expect.stringContaining('failed or timed out')]);
  });

  it('stops nobody when no server listens', async () => {
    const host = await startHost({ checkDomain: { servers: [`127.0.0.1:${await freePort()}`] } });
    expect(outcome(await host.request(GONE))).toBe('202');
  });

  it('that gives only referrals, but answers for the root, stops nobody', async () => {
    const host = await start({ fault: ({ name }) => (name === '.' ? undefined : 'referral') });
    expect([await host.ask(GOOD), await host.ask('ann@a.test')]).toEqual(['202', '202']);
    expect(host.warnings()).toEqual([expect.stringContaining('recursive resolver')]);
  });

  it('that denies only the MX of a domain with an address does not refuse it', async () => {
    const host = await start({ fault: ({ type }) => (type === 'MX' ? 'NXDOMAIN' : undefined) });
    expect(await host.ask('ann@a.test')).toBe('202');
  });

  it.each(['NXDOMAIN', 'NODATA'])(
    'that gives %s for every name stops nobody, whenever it begins, and is logged once',
    async (denial) => {
      const host = await start({ fault: () => denial });
      expect([await host.ask(ANN), await host.ask(GONE)]).toEqual(['202', '202']);
      host.dns.fault = () => undefined;
      expect(await host.ask(GONE)).toBe(REFUSED);
      host.dns.fault = () => denial;
      expect(await host.ask(GOOD)).toBe('202');
      expect(host.warnings()).toEqual([expect.stringContaining('even the root')]);
    },
  );
});

describe('the bounds', () => {
  const mxQueries = ({ dns }, domain) =>
    dns.queries.filter(({ name, type }) => name === domain && type === 'MX').length;

  /** Holds the queries for names with "slow" until `open`. Each such domain is then denied. */
  async function startWithSlowDomains(options) {
    const { open, opened } = gate();
    const fault = ({ name }) => (name.includes('slow') ? opened.then(() => 'NXDOMAIN') : undefined);
    return { ...(await start({ fault, ...options })), open };
  }

  it('share a look-up, and keep its verdict for a minute', async () => {
    const host = await start();
    const outcomes = await times(20, (index) => host.askService(`user${index}@gone.test`));
    expect(new Set(outcomes)).toEqual(new Set(['email_undeliverable']));
    host.clock.advance(59);
    expect([await host.ask(GONE), mxQueries(host, 'gone.test')]).toEqual([REFUSED, 1]);
    host.clock.advance(1);
    expect([await host.ask(GONE), mxQueries(host, 'gone.test')]).toEqual([REFUSED, 2]);
  });

  it('keep the newest 1000 verdicts', async () => {
    const host = await start();
    for (let index = 0; index <= 1000; index++) await host.askService(`ann@gone${index}.test`);
    for (const index of [1, 0]) await host.askService(`ann@gone${index}.test`);
    expect([mxQueries(host, 'gone1.test'), mxQueries(host, 'gone0.test')]).toEqual([1, 2]);
  });

  it('leave the send queue and the check to others while one domain hangs', async () => {
    const host = await startWithSlowDomains({ delivery: { maxPending: 1 } });
    const sameDomain = times(250, (index) => host.askService(`user${index}@slow.test`));
    const subdomains = times(49, (index) => host.askService(`ann@sub${index}.slow.test`));
    await eventually(() => expect(host.dns.names().size).toBe(50));

    const { token } = await host.service.request({ email: 'ann@one-more.slow.test' });
    await host.deliveryBecomes(token, 'sent');
    expect(host.dns.names().size).toBe(50);
    expect(await host.ask(GONE)).toBe(REFUSED);
    await eventually(async () => expect(await host.ask(GOOD)).toBe('202'));
    host.open();
    expect(new Set([...(await sameDomain), ...(await subdomains)])).toEqual(
      new Set(['email_undeliverable']),
    );
  });

  it('let requests pass while 200 look-ups are under way', async () => {
    const host = await startWithSlowDomains();
    const waiting = [];
    for (let index = 0; index < 200; index++) {
      waiting.push(host.askService(`ann@slow${index}.test`));
      // A burst could overflow the test server's socket.
      await sleep(0);
    }
    await eventually(() => expect(host.dns.names().size).toBe(200));
    expect([await host.ask(GONE), host.dns.names().size]).toEqual(['202', 200]);
    host.dns.fault = () => undefined;
    host.open();
    await Promise.race(waiting);
    expect(await host.ask(GONE)).toBe(REFUSED);
    await Promise.all(waiting);
  });
});

it('adds no search domain, and leaves no handle open after app.close() while DNS hangs', async () => {
  const fault = ({ name }) => (name === 'slow.test' ? 'hang' : undefined);
  const dns = await startFaultyDns(await startDnsmasq(RECORDS), fault);
  const env = { LOCALDOMAIN: 'search.test', RES_OPTIONS: 'ndots:5' };
  const checkDomain = { servers: dns.servers, timeoutSeconds: 60 };
  const options = { database: await scratchDatabase(), checkDomain };
  const host = await startProcess({ smtp: await startSmtp(), options, env });
  expect(outcome(await host.request(GONE))).toBe(REFUSED);
  expect(dns.names()).toEqual(new Set(['gone.test', '.']));

  const cutOff = host.request('ann@slow.test').catch(() => undefined);
  await eventually(() => expect(dns.names()).toContain('slow.test'));
  expect(await host.close()).toBe(0);
  await cutOff;
  // A look-up that had lived on would have used all of Node's four tries.
  expect(dns.queries.filter(({ name }) => name === 'slow.test').length).toBeLessThan(4);
});
