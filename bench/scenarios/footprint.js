import { setTimeout as sleep } from 'node:timers/promises';
import { runs, scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { DAY_MS, scratchDatabase } from '../lib/databases.js';
import { usingRedis } from '../lib/redis.js';
import { measure, median, printRuns } from '../lib/report.js';

const BOOTS = scaled(3);
// The module polls less often after two minutes without an email.
const SETTLE_MS = scaled(130_000);
// One whole turn of the purge, which is the slowest timer.
const WINDOW_MS = scaled(60_000);

/** Runs `use` with the server of each app. An app that has the module names the same app `without` it. */
async function usingApps(use) {
  const { url, ...database } = await scratchDatabase('postgres');
  const app = (config) => ['footprint', { url, smtp: true, ...config }];
  try {
    return await usingRedis(({ url: storeUrl }) =>
      use({
        Nest: { server: app() },
        'Nest and TypeORM': { server: app({ typeorm: true }) },
        "The app's TypeORM": {
          server: app({ withModule: true, typeorm: true }),
          without: 'Nest and TypeORM',
        },
        'A PostgreSQL URL': { server: app({ withModule: true }), without: 'Nest' },
        'A Redis URL': { server: app({ withModule: true, storeUrl }), without: 'Nest' },
      }),
    );
  } finally {
    await database.drop();
  }
}

/** A row for each app that has the module. `figuresOf` gets its result, and that of the app without it. */
const tableOf = (apps, results, figuresOf) =>
  Object.fromEntries(
    Object.entries(apps)
      .filter(([, { without }]) => without)
      .map(([name, { without }]) => [name, figuresOf(results[name], results[without])]),
  );

async function bootInTurns(apps, rounds) {
  const boots = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, { server }] of Object.entries(apps)) {
      (boots[name] ??= []).push(await Contender.using([server], (app) => app.ask('boot')));
    }
  }
  return boots;
}

function bootFigures(boots, without) {
  const usual = (key) => median(without.map((each) => each[key]));
  const added = (key) => median(boots.map((each, round) => each[key] - without[round][key]));
  return {
    'Boot without it, ms': usual('ms'),
    'Added, ms': added('ms'),
    'Memory without it, MB': usual('rssMb'),
    'Added, MB': added('rssMb'),
    'Added to the heap, MB': added('heapMb'),
  };
}

export const boot = () =>
  usingApps(async (apps) => {
    // The first boot reads its files from the disk, and may run migrations.
    await bootInTurns(apps, 1);
    await measure(async () => tableOf(apps, await bootInTurns(apps, BOOTS), bootFigures), 'Store');
  });

/** What a process would use in a day, at the rate of one window. */
async function dailyUse(app) {
  const before = await app.ask('stats');
  await sleep(WINDOW_MS);
  const after = await app.ask('stats');
  const aDay = (key) => ((after[key] - before[key]) * DAY_MS) / WINDOW_MS;
  return { commands: aDay('statements'), cpuSeconds: aDay('cpuSeconds') };
}

const idleFigures = (use, without) => ({
  'Commands a day': use.commands,
  'CPU without it, seconds a day': without.cpuSeconds,
  'Added, seconds a day': use.cpuSeconds - without.cpuSeconds,
});

/** Idle processes do not compete, so all runs wait at the same time. */
export const idle = () =>
  usingApps(async (apps) => {
    const names = Object.keys(apps);
    const servers = Array.from({ length: runs }, () => names.map((name) => apps[name].server));
    const uses = await Contender.using(servers.flat(), async (...running) => {
      await sleep(SETTLE_MS);
      return Promise.all(running.map(dailyUse));
    });
    const tables = servers.map((_, run) => {
      const results = names.map((name, index) => [name, uses[run * names.length + index]]);
      return tableOf(apps, Object.fromEntries(results), idleFigures);
    });
    printRuns(tables, 'Store');
  });
