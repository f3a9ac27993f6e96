import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { DAY_MS, fill, scratchDatabase, WORKING_TREE } from './databases.js';
import { Inbox } from './inbox.js';

const OUR_ROUTES = {
  request: (email) => ['/email-verification/request', { email }],
  verify: (_email, otp, { email_otp_verification_token }) => [
    '/email-verification/verify',
    { email_otp_verification_token, otp, idempotency_key: randomUUID() },
  ],
};
const PEER_ROUTES = {
  request: (email) => [
    '/api/auth/email-otp/send-verification-otp',
    { email, type: 'email-verification' },
  ],
  verify: (email, otp) => ['/api/auth/email-otp/verify-email', { email, otp }],
};

/**
 * A client in a network of its own, IPv4 and IPv6 in turn. It is only ever a header's value: all
 * traffic goes to 127.0.0.1.
 */
function clientOf(number) {
  const index = number >> 1;
  const [high, low] = [index >> 16, index & 0xffff];
  return number % 2 === 0
    ? `198.${18 + high}.${low >> 8}.${low & 255}`
    : `3fff:${high}:${low.toString(16)}::1`;
}

/** One server in its own process, with its own SQL database unless it is given a `url` or a `storeUrl`. */
export class Contender {
  #agent = new Agent({ keepAlive: true });
  #inbox = new Inbox();
  #replies = new Map();
  #calls = 0;
  #flows = 0;

  /** Runs `use` with the servers `[name, config]` started, and stops them whatever happens. */
  static async using(specs, use) {
    const contenders = specs.map(() => new Contender());
    try {
      for (const [index, spec] of specs.entries()) await contenders[index].#start(...spec);
      return await use(...contenders);
    } finally {
      for (const contender of contenders) await contender.#stop();
    }
  }

  async #start(
    name,
    { type = 'postgres', build = WORKING_TREE, url, storeUrl, smtp, stored = 0, ...config } = {},
  ) {
    this.routes = name === 'peer' ? PEER_ROUTES : OUR_ROUTES;
    if (!url && !storeUrl) this.database = await scratchDatabase(type, build);
    if (stored > 0) await fill(this.database, stored, Date.now() + DAY_MS);
    this.smtp = smtp && (await this.#inbox.listen());
    const argument = JSON.stringify({
      ...config,
      type,
      build,
      url: url ?? this.database?.url,
      storeUrl,
      smtpPort: this.smtp?.port,
    });
    this.child = fork(new URL(`../servers/${name}.js`, import.meta.url), [argument], {
      execArgv: ['--expose-gc'],
    });
    this.exited = once(this.child, 'exit');
    const died = this.exited.then(() =>
      Promise.reject(new Error(`The ${name} server did not start.`)),
    );
    [{ port: this.port }] = await Promise.race([once(this.child, 'message'), died]);
    this.child.on('message', ({ to, otp, id, result }) =>
      to ? this.#inbox.deliver(to, otp) : this.#replies.get(id)(result),
    );
  }

  async #stop() {
    this.#agent.destroy();
    if (this.child?.connected) this.child.disconnect();
    await this.exited;
    if (this.smtp) await this.smtp.close();
    await this.database?.drop();
  }

  /** Runs one of the server's commands. */
  ask(command) {
    const id = this.#calls++;
    this.child.send({ id, command });
    return new Promise((resolve) => this.#replies.set(id, resolve));
  }

  /** Request, receive the code, verify: with a new address and a new client. Throws if a step fails. */
  async flow() {
    const number = this.#flows++;
    const email = `user${number}@bench.example`;
    const client = clientOf(number);
    const { challenge, code } = await this.request(email, client);
    await this.#succeed(...this.routes.verify(email, await code, challenge), client);
  }

  /** Opens a challenge. `code` resolves when its email has arrived. */
  async request(email, client) {
    const code = this.#inbox.expect(email);
    return { challenge: await this.#succeed(...this.routes.request(email), client), code };
  }

  post(path, json, client) {
    const body = JSON.stringify(json);
    const headers = {
      'content-type': 'application/json',
      'content-length': body.length,
      'x-forwarded-for': client,
    };
    return new Promise((resolve, reject) => {
      request(
        { host: '127.0.0.1', port: this.port, path, method: 'POST', headers, agent: this.#agent },
        (response) => {
          let text = '';
          response
            .on('data', (chunk) => (text += chunk))
            .on('end', () => resolve({ status: response.statusCode, text }));
        },
      )
        .on('error', reject)
        .end(body);
    });
  }

  async #succeed(path, json, client) {
    const { status, text } = await this.post(path, json, client);
    if (status >= 300) throw new Error(`A flow failed: ${path} answered ${status} ${text}`);
    return JSON.parse(text);
  }
}
