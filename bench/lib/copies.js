import { hash } from 'node:crypto';
import { Keyring } from '../../dist/rules/keyring.js';
import { DAY_MS } from './databases.js';

const BATCH_SIZE = 1000;

/** Gives `count` copies of the stored challenge and mailbox of `email`, in batches. */
export async function* copiesOf(store, { email, pepper }, count) {
  const [challenge] = await store.findChallenges({ email });
  const [mailbox] = await store.getMailboxes(new Keyring([pepper]).digests(['mailbox', email]));
  const tomorrow = Date.now() + DAY_MS;
  for (let done = 0; done < count; done += BATCH_SIZE) {
    const [challenges, mailboxes] = [[], []];
    for (let number = done; number < Math.min(done + BATCH_SIZE, count); number++) {
      const [id, purgeAt] = [hash('sha256', String(number)), tomorrow + number];
      challenges.push({ ...challenge, id, purgeAt, email: `stored${number}@bench.example` });
      mailboxes.push({ ...mailbox, id, purgeAt });
    }
    yield { challenges, mailboxes };
  }
}
