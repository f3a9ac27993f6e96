const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');

/** Packs both packages once for all the package tests, which run side by side. */
module.exports = function pack() {
  const folder = mkdtempSync(path.join(tmpdir(), 'email-verification-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  for (const [variable, source] of Object.entries({
    SERVER_TARBALL: '.',
    BROWSER_TARBALL: 'browser',
  })) {
    const cwd = path.join(__dirname, '../../..', source);
    const output = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], {
      cwd,
      encoding: 'utf8',
    });
    process.env[variable] = path.join(folder, output.trim().split('\n').at(-1));
  }
};
