import { hash } from 'node:crypto';
import { Keyring } from '../../dist/rules/keyring.js';
import { DAY_MS } from './databases.js';

const AT_ONCE = 1000;

/** Makes `count` copies of the stored challenge and mailbox of `email`, through the module's own store. */
export async function copyStored(store, { email, pepper }, count) {
  const [challenge] = await store.findChallenges({ email });
  const [mailbox] = await store.getMailboxes(new Keyring([pepper]).digests(['mailbox', email]));
  const tomorrow = Date.now() + DAY_MS;
  const copy = (number) => {
    const [id, purgeAt] = [hash('sha256', String(number)), tomorrow + number];
    return [
      store.insertChallenge({ ...challenge, id, purgeAt, email: `stored${number}@bench.example` }),
      store.insertMailbox({ ...mailbox, id, purgeAt }),
    ];
  };
  for (let done = 0; done < count; done += AT_ONCE) {
    const length = Math.min(AT_ONCE, count - done);
    await Promise.all(Array.from({ length }, (_, index) => copy(done + index)).flat());
  }
}
