import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterTest } from './disposal';
import { eventually } from './waiting';

export const ROOT = join(__dirname, '../..');

// What npm and jest set for their scripts would leak into the commands under test.
const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local)|JEST|NODE_ENV)/.test(name),
    ),
  );

/** Runs a command to its end and returns all that it printed. A failure carries that output. */
export function run(file, args, { cwd = ROOT, env, input } = {}) {
  return new Promise((resolve, reject) => {
    const child = execFile(
      file,
      args,
      { cwd, env: { ...cleanEnv(), ...env }, timeout: 400_000 },
      (error, stdout, stderr) =>
        error
          ? reject(new Error(`${file} ${args.join(' ')} failed:\n${stdout}${stderr}`))
          : resolve(stdout + stderr),
    );
    input?.then((text) => child.stdin.end(text), reject);
  });
}

/** Runs a command until the test ends, and returns a function that gives its output so far. */
export function runInBackground(file, args, { cwd, env }) {
  const child = spawn(file, args, { cwd, env, detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => (output += chunk));
  }
  const closed = once(child, 'close');
  afterTest(async () => {
    // The whole process group, so that a server ends with the command that started it.
    if (child.pid && child.exitCode === null) process.kill(-child.pid, 'SIGTERM');
    await closed;
  });
  return () => output;
}

/** Runs `npm start` on a free port until the test ends, and returns its origin. */
export async function npmStart() {
  const output = runInBackground('npm', ['start'], {
    cwd: ROOT,
    env: { ...cleanEnv(), PORT: '0' },
  });
  return eventually(() => {
    const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(output())?.[0];
    if (!origin) throw new Error(`npm start has not started:\n${output()}`);
    return origin;
  }, 55_000);
}
