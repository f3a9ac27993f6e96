import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Runs a folder's specs as one suite. Jest loads Nest anew for each file, which takes seconds. */
export function describeFolder(folder, only = /\.spec\.ts$/) {
  const path = join(__dirname, '..', folder);
  const files = readdirSync(path).filter((name) => only.test(name));
  describe.each(files)('%s', (file) => void require(join(path, file)));
}
