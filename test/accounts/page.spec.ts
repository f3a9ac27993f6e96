import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ROOT } from '../support/commands';
import { readPage } from '../support/markdown';
import { SHOWN_FILES } from './page';

// The example's own main.ts starts a trial. A package test runs the page's in a new app.
const COPIED = SHOWN_FILES.filter(([file]) => file !== 'src/main.ts');

it.each(COPIED)('shows %s as the example has it', (file, code) => {
  const source = readPage(`example/accounts/${file.replace(/^src\//, '')}`);
  // Only the trial has an inbox.
  expect(code).toBe(source.replace(/.*"\/demo\/inbox\.js".*\n/, ''));
});

it('shows every page, script and style sheet', () => {
  const files = ['public', 'public/js'].flatMap((folder) =>
    readdirSync(join(ROOT, 'example/accounts', folder))
      .filter((name) => name.includes('.'))
      .map((name) => `${folder}/${name}`),
  );
  expect(files).toContain('public/js/api.js');
  expect(SHOWN_FILES.map(([file]) => file)).toEqual(expect.arrayContaining(files));
});

it('shows every file that a shown file imports', () => {
  const withoutExtension = (file) => file.replace(/\.[jt]s$/, '');
  const imported = SHOWN_FILES.flatMap(([file, code]) =>
    [...code.matchAll(/from '(\..+)'/g)].map(([, path]) => posix.join(file, '..', path)),
  );
  expect(imported).toContain('src/flows/register.js');
  expect(SHOWN_FILES.map(([file]) => withoutExtension(file))).toEqual(
    expect.arrayContaining(imported.map(withoutExtension)),
  );
});
