import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/commands';

const read = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));

it('gives both packages and the lock file one version', () => {
  const { version } = read('package.json');
  expect({
    browser: read('browser/package.json').version,
    lock: read('package-lock.json').version,
  }).toEqual({ browser: version, lock: version });
});
