import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from './commands';

export const PAGES = [
  'README.md',
  'SECURITY.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

export function codeBlocks(page, language) {
  return [...readPage(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, code]) => code,
  );
}

/** The first TypeScript sample under a heading. */
export function codeUnder(page, heading) {
  return /^```ts\n([^]*?)^```/m.exec(readPage(page).split(`\n## ${heading}\n`)[1])[1];
}

/** A page's links to other files, and to headings. */
export function linksOf(page) {
  return [...readPage(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(
    ([, path, anchor]) => ({ path: path || basename(page), anchor }),
  );
}
