import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ERRORS } from '../../src/common/error-codes';
import { ROOT } from '../support/commands';
import { PAGES, readPage } from '../support/markdown';

it.each(PAGES)('%s links only to files that exist', (page) => {
  const targets = [...readPage(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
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
    readPage('src/options/module-options.types.ts');
  const names = [...types.matchAll(/^ {2}(\w+)\??:/gm)].map(([, name]) => name);
  expect(
    names.filter((name) => !new RegExp(`[\`.]${name}[\`.]`).test(readPage('docs/options.md'))),
  ).toEqual([]);
});
