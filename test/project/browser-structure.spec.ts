import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as browser from '../../browser/src';
import * as client from '../../src/client';
import { ROOT } from '../support/commands';

/** Every relative import of the browser package, those of types included, with paths from the root. */
const imports = readdirSync(join(ROOT, 'browser/src'), { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `browser/src/${String(name)}`)
  .flatMap((file) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import\(?) ?'(\.[^']*)'/g)].map(
      ([, path]) => ({ file, target: posix.join(posix.dirname(file), path) }),
    ),
  );

it('imports the client through one entry point, and nothing else of the server but protocol/', () => {
  const outside = imports
    .map(({ target }) => target)
    .filter((target) => !/^(browser\/src|src\/protocol)\//.test(target));
  expect(new Set(outside)).toEqual(new Set(['src/client/internal']));
});

it('keeps the languages free of the code that uses them', () => {
  const isLanguage = (path) => path.startsWith('browser/src/element/locales/');
  expect(imports.filter(({ file, target }) => isLanguage(file) && !isLanguage(target))).toEqual([]);
});

it('exports at its root what ./client exports', () => {
  expect(Object.keys(browser)).toEqual(Object.keys(client));
});
