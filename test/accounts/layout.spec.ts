import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/commands';
import { readPage } from '../support/markdown';

it.each(['typeorm', 'mongoose', 'prisma'])('imports %s only in its own folder', (orm) => {
  const files = readdirSync(join(ROOT, 'example/accounts'), {
    recursive: true,
    encoding: 'utf8',
  }).filter(
    // The root module is the one that picks the ORM.
    (file) => file.endsWith('.ts') && file !== 'app.module.ts' && !file.includes(orm),
  );
  expect(files).toContain('users.service.ts');
  const imports = new RegExp(`from '.*${orm}`);
  expect(files.filter((file) => imports.test(readPage(`example/accounts/${file}`)))).toEqual([]);
});
