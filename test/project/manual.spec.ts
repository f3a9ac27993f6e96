import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ERRORS } from '../../src/protocol/error-codes';
import { ROOT } from '../support/commands';
import { linksOf, PAGES, readPage } from '../support/markdown';

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('%s links only to files and headings that exist', (page) => {
  const dead = linksOf(page).filter(({ path, anchor }) => {
    const target = join(dirname(page), path);
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(dead).toEqual([]);
});

it('names only tests that exist in SECURITY.md', () => {
  const files = readPage('SECURITY.md').match(/(?<=`)(test|src)\/[\w/.-]+(?=`)/g);
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
});

it('lists every error with its status', () => {
  const page = readPage('docs/http-api.md');
  expect(
    Object.entries(ERRORS).filter(
      ([code, { status }]) => !new RegExp(`${status} +\\| \`${code}\``).test(page),
    ),
  ).toEqual([]);
});

it('lists every option', () => {
  const types =
    readPage('src/options/options.types.ts').split('What `beforeRequest` gets')[0] +
    readPage('src/options/mail-options.types.ts') +
    readPage('src/options/module-options.types.ts');
  const names = [...types.matchAll(/^ {2}(\w+)\??:/gm)].map(([, name]) => name);
  expect(
    names.filter((name) => !new RegExp(`[\`.]${name}[\`.]`).test(readPage('docs/options.md'))),
  ).toEqual([]);
});
