import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { apiOf } from './api';
import { afterTest } from './disposal';

/** Starts a host as a real process, with a frozen clock that the test moves. */
export async function startProcess({
  smtp,
  env,
  main = join(__dirname, 'process-main.ts'),
  ...config
}) {
  const child = fork(main, [JSON.stringify({ options: {}, ...config, smtpUrl: smtp.url })], {
    execArgv: ['--require', join(__dirname, 'register.js')],
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  const kill = () => {
    child.kill('SIGKILL');
    return exited;
  };
  afterTest(kill);

  const [origin] = await Promise.race([once(child, 'message'), exited]);
  if (typeof origin !== 'string') throw new Error('The host process did not start.');
  return {
    ...apiOf(origin, smtp),
    kill,
    async advance(seconds) {
      child.send({ advance: seconds });
      await once(child, 'message');
    },
    async notify(input) {
      child.send({ notify: input });
      await once(child, 'message');
    },
    /** Closes the app, and resolves with the exit code once nothing keeps the process alive. */
    async close() {
      child.disconnect();
      return (await exited)[0];
    },
  };
}
