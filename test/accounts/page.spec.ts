import { posix } from 'node:path';
import { readPage } from '../support/markdown';
import { SHOWN_FILES } from './page';

// The example's own main.ts starts a trial. A package test runs the page's in a new app.
const COPIED = SHOWN_FILES.filter(([file]) => file !== 'src/main.ts');

it.each(COPIED)('shows %s as the example has it', (file, code) => {
  expect(code).toBe(readPage(`example/accounts/${file.replace(/^src\//, '')}`));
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
