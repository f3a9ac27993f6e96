import { once } from 'node:events';
import { createServer } from 'node:net';
import { createTransport } from 'nodemailer';
import { MailSender } from '../../src/delivery/mail-sender';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { eventually } from '../support/waiting';

it('the SMTP check gives up on a server that never finishes its reply, and closes the socket', async () => {
  let closed;
  const server = createServer((socket) => {
    socket.on('error', () => undefined).resume();
    socket.write('220 Hello\r\n');
    const timer = setInterval(() => socket.write('250-More\r\n'), 200);
    socket.on('close', () => {
      closed = true;
      clearInterval(timer);
    });
    afterTest(() => socket.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close());
  const transport = createTransport(`smtp://127.0.0.1:${server.address().port}`);
  const host = await startHost({ mail: { transport } });
  expect(await host.app.get(MailSender).check()).toEqual({
    ok: false,
    problem: expect.stringMatching(/no answer.*host and port/),
  });
  await eventually(() => expect(closed).toBe(true), 4000);
});
