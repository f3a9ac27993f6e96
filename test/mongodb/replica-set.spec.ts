import { setTimeout as sleep } from 'node:timers/promises';
import { from, otherThan, outcome, TOKEN } from '../support/api';
import { afterTest } from '../support/disposal';
import { bootError } from '../support/host';
import { startReplicaSet } from '../support/mongo-servers';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';
import { borrowed, hostOn, PACKAGES } from './drivers';

jest.setTimeout(150_000);

let set;
beforeAll(async () => void (set = await startReplicaSet()));
beforeEach(() => set.whole());
afterAll(() => set?.remove());

/** Stops or resumes replication, so that the secondaries fall behind. */
async function setReplication(members, mode) {
  for (const member of members) {
    await member.admin({ configureFailPoint: 'stopReplProducer', mode });
  }
}

const elect = (member) =>
  eventually(async () => {
    await member.admin({ replSetStepUp: 1 });
    expect(await set.primary()).toBe(member);
  }, 40_000);

it('names the fix while a URL leads only to a secondary, and recovers when that is the primary again', async () => {
  const [first, second] = [await set.primary(), await set.secondary()];
  const database = `mongodb://${first.host}/app?directConnection=true`;
  const host = await hostOn(database);
  await elect(second);
  expect(outcome(await host.request())).toBe('503 store_unavailable');
  expect((await host.service.check()).database.problem).toMatch(/read-only secondary/);
  expect(await bootError({ database }, { database: null })).toMatch(/read-only secondary/);
  await elect(first);
  expect(outcome(await host.request('bob@example.com'))).toBe('202');
});

it('promises nothing that only the primary has stored, whatever the URL says', async () => {
  const url = (name) => set.url(`${name}?w=0&readPreference=secondary`);
  const hosts = [await hostOn(url('own'))];
  for (const name of PACKAGES) hosts.push(await hostOn(borrowed(name, url(name))));
  const primary = await set.primary();
  const secondaries = set.members.filter((member) => member !== primary);
  await setReplication(secondaries, 'alwaysOn');
  afterTest(() => setReplication(secondaries, 'off'));
  await Promise.all(
    hosts.map(async (host) => {
      expect(outcome(await host.request())).toBe('503 store_unavailable');
      expect((await host.service.check()).database.problem).toMatch(
        /members must store each write/,
      );
    }),
  );
  await setReplication(secondaries, 'off');
  for (const host of hosts) {
    expect(outcome(await host.signUp(await host.proof('bob@example.com')))).toBe('201');
  }
});

it('counts every guess, spends each proof once and sends every promised email through a step-down and a SIGKILL', async () => {
  const smtp = await startSmtp();
  const url = set.url('failover?replicaSet=three&w=1&readPreference=secondary');
  const options = { maxAttempts: 10 };
  const hosts = [await hostOn(url, options, { smtp })];
  const { clock } = hosts[0];
  for (const name of ['mongoose-7', 'mongoose-8']) {
    hosts.push(await hostOn(borrowed(name, url), options, { smtp, clock }));
  }
  const promised = [];
  const guessed = [];
  const proofs = [];
  const outcomes = new Set();
  const finished = hosts.map(() => 0);
  let isRunning = true;
  let count = 0;
  async function status(call) {
    const response = await call;
    outcomes.add(outcome(response));
    return response.status;
  }

  async function flow(index) {
    const [host, email] = [hosts[index], `user${count++}@example.com`];
    const requested = await host.request(email, from(count));
    if ((await status(requested)) !== 202) return sleep(50);
    promised.push(email);
    const token = requested.body[TOKEN];
    const otp = await smtp.nextCode(email, 2000).catch(() => undefined);
    if (!otp) return;
    const wrong = await Promise.all(
      hosts.map((each) => status(each.verify(token, otherThan(otp)))),
    );
    guessed.push({ token, judged: wrong.filter((code) => code === 400).length });
    if (count % 2 === 0) return;
    const verified = await host.verify(token, otp);
    if ((await status(verified)) !== 200) return;
    const proof = verified.body.email_verification_proof;
    const uses = await Promise.all(hosts.map((each) => status(each.signUp(proof))));
    proofs.push({ proof, uses: uses.filter((code) => code === 201).length });
    finished[index]++;
  }
  const running = Promise.all(
    [0, 1, 2, 0, 1, 2].map(async (index) => {
      while (isRunning) await flow(index);
    }),
  );
  function everyHostFinishesFlows() {
    finished.fill(0);
    return eventually(() => expect(Math.min(...finished)).toBeGreaterThan(2), 40_000);
  }
  try {
    await everyHostFinishesFlows();
    await (await set.primary()).admin({ replSetStepDown: 5, secondaryCatchUpPeriodSecs: 4 });
    await everyHostFinishesFlows();
    await (await set.primary()).kill();
    await everyHostFinishesFlows();
  } finally {
    isRunning = false;
    await running;
  }

  const [host] = hosts;
  expect(
    [...outcomes].filter(
      (each) => !/^(20\d|400 otp_incorrect|400 proof_invalid|503 store_unavailable)$/.test(each),
    ),
  ).toEqual([]);
  for (const { token, judged } of guessed) {
    expect((await host.status(token)).body.attempts_remaining).toBeLessThanOrEqual(10 - judged);
  }
  for (const { proof, uses } of proofs) {
    expect(uses + Number((await host.signUp(proof)).status === 201)).toBeLessThanOrEqual(1);
  }
  clock.advance(120);
  await eventually(async () => {
    await host.poll();
    const delivered = new Set(smtp.mails.flatMap(({ recipients }) => recipients));
    expect(promised.filter((email) => !delivered.has(email))).toEqual([]);
  });
});
