// Generates the client of the accounts example, with no download. Also jest's `globalSetup`.
const { execFileSync } = require('node:child_process');
const path = require('node:path');

const ROOT = path.join(__dirname, '../../..');
const SCHEMA = 'example/accounts/storage/prisma/schema.prisma';

function generate() {
  execFileSync(
    process.execPath,
    ['node_modules/prisma/build/index.js', 'generate', '--schema', SCHEMA],
    {
      cwd: ROOT,
      env: {
        ...process.env,
        // The CLI downloads its schema engine unless this names a program. `generate` does not need it.
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        // No check for a newer version.
        CHECKPOINT_DISABLE: '1',
      },
    },
  );
}

module.exports = generate;
if (require.main === module) generate();
