// Copies the built element into the server package, as one JSON file that a bundler can include.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const built = join(import.meta.dirname, 'dist');
const server = join(import.meta.dirname, '../dist');

const script = readFileSync(join(built, 'served.js'), 'utf8');
const files = { 'element.js': script };
// The folder also holds chunks that only the browser package's other entry points import.
for (const name of readdirSync(join(built, 'chunks')).filter((each) => script.includes(each))) {
  files[`chunks/${name}`] = readFileSync(join(built, 'chunks', name), 'utf8');
}
mkdirSync(server, { recursive: true });
writeFileSync(join(server, 'element-files.json'), JSON.stringify(files));
