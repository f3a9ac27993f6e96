import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runIn, usingFolder } from '../lib/folders.js';
import { formatted, printTable } from '../lib/report.js';

const NEST_CLI = {
  'Nest 12': [join(ROOT, 'node_modules/.bin/nest')],
  'Nest 11': ['npx', '--yes', '@nestjs/cli@11'],
};
const NEW_APP = ['new', 'app', '--skip-install', '--skip-git', '--package-manager', 'npm'];

const npm = (cwd, ...args) => runIn(cwd, 'npm', ...args, '--prefer-offline', '--no-audit');

/** What `npm ci --omit=dev` installs, once `packages` are added to the app. */
function productionInstall(app, ...packages) {
  npm(app, 'install', '--package-lock-only', ...packages);
  npm(app, 'ci', '--omit=dev');
  const modules = join(app, 'node_modules');
  const installed = JSON.parse(readFileSync(join(modules, '.package-lock.json'), 'utf8'));
  const bytes = readdirSync(modules, { recursive: true })
    .map((path) => lstatSync(join(modules, path)))
    .filter((entry) => entry.isFile())
    .reduce((sum, { size }) => sum + size, 0);
  return { packages: Object.keys(installed.packages).length, bytes };
}

/** What the tarball adds to an app from `nest new`. */
export const installSize = () =>
  usingFolder(async (packed) => {
    const name = npm(ROOT, 'pack', '--silent', '--ignore-scripts', '--pack-destination', packed);
    const rows = {};
    for (const [version, cli] of Object.entries(NEST_CLI)) {
      rows[version] = await usingFolder((folder) => {
        runIn(folder, ...cli, ...NEW_APP);
        const app = join(folder, 'app');
        const before = productionInstall(app);
        const after = productionInstall(app, join(packed, name.split('\n').at(-1)));
        return {
          'Packages added': after.packages - before.packages,
          'MB added': formatted((after.bytes - before.bytes) / 1e6),
        };
      });
    }
    printTable(rows, 'App');
  });
