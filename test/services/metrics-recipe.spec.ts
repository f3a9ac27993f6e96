import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { codeBlocks } from '../support/markdown';
import { startRecipes } from '../support/samples';
import { eventually } from '../support/waiting';

const METRICS_TOKEN = 'a-token-of-these-tests';
const PATH = [join(homedir(), '.cache/nestjs-email-verification/bin'), process.env.PATH].join(
  delimiter,
);
const promtool = (args, options) => run('promtool', args, { env: { PATH }, ...options });

async function start(env = { METRICS_TOKEN }) {
  const host = await startRecipes(['Metrics'], {}, { env });
  const get = (authorization) =>
    fetch(`${host.origin}/metrics`, { headers: authorization ? { authorization } : {} });
  const scrape = async () => (await get(`Bearer ${METRICS_TOKEN}`)).text();
  return { ...host, get, scrape };
}

const samplesIn = (text) => [...text.matchAll(/^(\w+\{type="(\w+)"\}) (\d+)$/gm)];
const countsIn = (text) =>
  Object.fromEntries(samplesIn(text).map(([, , type, count]) => [type, Number(count)]));

it("counts events, except a decoy's, in the format of Prometheus", async () => {
  const host = await start();
  for (const decoy of [{ skipMail: true }, { notice: 'no-account' }]) {
    const email = `${Object.keys(decoy)[0]}@example.com`;
    await host.deliveryBecomes((await host.service.request({ email, ...decoy })).token, 'sent');
  }
  await host.proof();
  await eventually(async () =>
    expect(countsIn(await host.scrape())).toEqual({
      requested: 1,
      sent: 1,
      verified: 1,
      delivery_failed: 0,
      notification_failed: 0,
      budget_exhausted: 0,
    }),
  );
  expect(await promtool(['check', 'metrics'], { input: host.scrape() })).toBe('');
});

it.each([{ METRICS_TOKEN }, { METRICS_TOKEN: '' }, {}])(
  'shows a stranger nothing with %j',
  async (env) => {
    const host = await start(env);
    for (const authorization of [undefined, 'Bearer ', 'Bearer undefined', 'Bearer wrong']) {
      expect((await host.get(authorization)).status).toBe(401);
    }
  },
);

it('alerts when emails go out and almost none is verified, and only then', async () => {
  // Only the series of an app that has never verified anyone.
  const host = await start();
  await host.deliveryBecomes(await host.token(), 'sent');
  const exposed = samplesIn(await host.scrape());

  /** Two days of one instance. Each value is in promtool's notation, with one sample for each hour. */
  const instance = (name, values) =>
    exposed.map(([, series, type]) => ({
      series: series.replace('{', `{job="app",instance="${name}",`),
      values: values[type] ?? '0x48',
    }));
  const summary = 'Verification emails go out, and almost none is verified.';
  const FIRES = [{ exp_labels: { job: 'app' }, exp_annotations: { summary } }];
  const cases = [
    ['none is verified', FIRES, instance('a', { sent: '0+10x48' })],
    ['one in twenty is verified', FIRES, instance('a', { sent: '0+20x48', verified: '0+1x48' })],
    ['it broke a day ago', FIRES, instance('a', { sent: '0+10x48', verified: '0+8x20 160x27' })],
    ['healthy', [], instance('a', { sent: '0+10x48', verified: '0+7x48' })],
    ['restarted', [], instance('a', { sent: '0+10x40 0+10x7', verified: '0+7x40 0+7x7' })],
    [
      'one instance sends and another verifies',
      [],
      [...instance('a', { sent: '0+10x48' }), ...instance('b', { verified: '0+7x48' })],
    ],
    ['quiet', [], instance('a', { sent: '0x30 1+1x5 6x11' })],
    ['idle', [], instance('a', {})],
  ];
  const tests = cases.map(([name, exp_alerts, input_series]) => ({
    name,
    interval: '1h',
    input_series,
    alert_rule_test: [{ eval_time: '48h', alertname: 'EmailsAreNotVerified', exp_alerts }],
  }));

  const cwd = scratchFolder();
  const rules = codeBlocks('docs/recipes.md', 'yaml').find((code) => code.includes('alert:'));
  writeFileSync(join(cwd, 'rules.yml'), rules);
  // JSON is YAML too.
  const suite = { rule_files: ['rules.yml'], evaluation_interval: '10m', tests };
  writeFileSync(join(cwd, 'tests.yml'), JSON.stringify(suite));
  expect(await promtool(['check', 'rules', 'rules.yml'], { cwd })).toContain('1 rules found');
  expect(await promtool(['test', 'rules', 'tests.yml'], { cwd })).toContain('SUCCESS');
});
