// What the servers share: the way mail leaves, the count of statements, and the talk with the driver.
import { createTransport } from 'nodemailer';
import pg from 'pg';

export const config = JSON.parse(process.argv[2]);
export const POOL_SIZE = 10;
export const FROM = 'Bench <no-reply@bench.example>';
export const smtpOptions = config.smtpPort && {
  host: '127.0.0.1',
  port: config.smtpPort,
  pool: true,
  maxConnections: 10,
  ignoreTLS: true,
};

let statements = 0;
function countCalls(prototype, name) {
  const method = prototype[name];
  prototype[name] = function (...args) {
    statements++;
    return method.apply(this, args);
  };
}
const isRedis = config.storeUrl?.startsWith('redis');
if (isRedis) countCalls((await import('ioredis')).Redis.prototype, 'sendCommand');
else countCalls(pg.Client.prototype, 'query');

const smtp = smtpOptions && createTransport(smtpOptions);

/** Mails a code without waiting for the mail server, as our background mode does. */
export function mailCode(to, otp) {
  // The callback takes the error of an email that is still in flight when the driver has gone.
  if (!smtp) return void process.send({ to, otp }, () => undefined);
  const text = `Your code:\n\n${otp}\n`;
  void smtp.sendMail({ from: FROM, to, subject: 'Your code', text, html: `<pre>${text}</pre>` });
}

/** Reports the port, then answers the driver's commands until it hangs up. */
export function serve(server, commands = {}) {
  const all = {
    stats() {
      const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
      return {
        statements,
        peakRssMb: maxRSS / 1024,
        cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
      };
    },
    heapMb() {
      globalThis.gc();
      return process.memoryUsage().heapUsed / 2 ** 20;
    },
    ...commands,
  };
  process.on('message', async ({ id, command }) =>
    process.send({ id, result: await all[command]() }),
  );
  process.on('disconnect', () => process.exit());
  server.keepAliveTimeout = 0;
  process.send({ port: server.address().port });
}
