import assert from 'node:assert/strict';
import { randomUUID as uuid } from 'node:crypto';
import type { AccountsStore } from './accounts.store.js';
import type { PasswordAttempt, User } from './records.js';

const NOW = 1_800_000_000_000;

/**
 * What every `AccountsStore` must do. Run it on a scratch database of the kind that you deploy:
 * `it.each(Object.entries(STORE_CONTRACT))('%s', (_, check) => check(app.get(AccountsStore)))`.
 */
export const STORE_CONTRACT: Record<string, (store: AccountsStore) => Promise<void>> = {
  async 'gives an address to one of the inserts and updates that race for it'(store) {
    const emailKey = uuid();
    const inserts = await race(() => store.insertUser({ ...newUser(), emailKey }));
    assert.equal(count(inserts, true), 1);

    const changes = { emailKey: uuid() };
    const updates = await race(async () =>
      store.updateUserIf({ id: (await addUser(store)).id }, changes),
    );
    assert.deepEqual([count(updates, 'updated'), count(updates, 'address-taken')], [1, 9]);
  },

  async 'changes or deletes a user only if every condition holds'(store) {
    const user = await addUser(store);
    const { id, emailKey, verified, securityStamp } = user;
    const expected = { id, emailKey, verified, securityStamp };
    for (const other of [
      { id: uuid() },
      { emailKey: uuid() },
      { verified: true },
      { securityStamp: uuid() },
    ]) {
      assert.equal(await store.updateUserIf({ ...expected, ...other }, { email: '' }), 'no-match');
      assert.equal(await store.deleteUserIf({ ...expected, ...other }), false);
    }
    assert.equal(await store.updateUserIf(expected, { verified }), 'updated');
    assert.equal(await store.updateUserIf(expected, { passwordHash: null }), 'updated');
    assertFields(await store.findUser(id), { ...user, passwordHash: null });
    assertFields(await store.findUserByEmailKey(emailKey), { id });
  },

  async 'lets one of the writes that race with the same stamp win'(store) {
    const { id, securityStamp } = await addUser(store);
    const updates = await race(() =>
      store.updateUserIf({ id, securityStamp }, { securityStamp: uuid() }),
    );
    assert.equal(count(updates, 'updated'), 1);
    assert.equal(count(await race(() => store.deleteUserIf({ id })), true), 1);
    assert.equal(await store.findUser(id), null);
  },

  async 'rejects a condition that is undefined, null or an operator'(store) {
    const user = await addUser(store);
    const { id } = user;
    await assert.rejects(store.updateUserIf({} as never, { verified: true }));
    await assert.rejects(store.deleteUserIf({} as never));
    for (const bad of [undefined, null, { $ne: '' }, { not: '' }] as never[]) {
      for (const name of ['id', 'emailKey', 'verified', 'securityStamp']) {
        await assert.rejects(store.updateUserIf({ id, [name]: bad }, { verified: true }), name);
        await assert.rejects(store.deleteUserIf({ id, [name]: bad }), name);
      }
      for (const method of [
        'findUser',
        'findUserByEmailKey',
        'findSession',
        'deleteSession',
        'markInvitationAccepted',
        'deleteInvitation',
        'deleteAttempt',
        'deleteExpiredAttempts',
      ] as const) {
        await assert.rejects(store[method](bad), method);
      }
      for (const method of [
        'deleteSessionsOf',
        'findInvitation',
        'hasInvitationTo',
        'countInvitationsBy',
        'findAttempts',
      ] as const) {
        await assert.rejects(store[method](bad, NOW), method);
        await assert.rejects(store[method](id, bad), method);
      }
      await assert.rejects(store.setSessionStamp(bad, uuid()));
    }
    assertFields(await store.findUser(id), user);
  },

  async 'deletes only the sessions that are named, and brings none back'(store) {
    const session = { id: uuid(), userId: uuid(), securityStamp: uuid(), createdAt: NOW };
    const old = { ...session, id: uuid(), createdAt: NOW - 1 };
    const foreign = { ...old, id: uuid(), userId: uuid() };
    for (const each of [session, old, foreign]) await store.insertSession(each);
    await store.deleteSessionsOf(session.userId, NOW);
    for (const { id } of [session, old]) await store.setSessionStamp(id, 'new');
    assertFields(await store.findSession(session.id), { ...session, securityStamp: 'new' });
    assert.equal(await store.findSession(old.id), null);
    await race(() => store.deleteSession(session.id));
    assert.equal(await store.findSession(session.id), null);
    assertFields(await store.findSession(foreign.id), foreign);
  },

  async 'finds and counts the invitations that are new enough'(store) {
    const [id, emailKey, inviterId] = [uuid(), uuid(), uuid()];
    const invitation = {
      id,
      email: 'ann@example.com',
      emailKey,
      inviterId,
      accepted: false,
      createdAt: NOW,
    };
    await store.insertInvitation(invitation);
    const other = { ...invitation, id: uuid(), emailKey: uuid(), inviterId: uuid() };
    await store.insertInvitation(other);
    const seenAfter = async (time: number): Promise<unknown[]> => [
      (await store.findInvitation(id, time))?.accepted,
      await store.hasInvitationTo(emailKey, time),
      await store.countInvitationsBy(inviterId, time),
    ];
    await store.markInvitationAccepted(id);
    assert.deepEqual(await seenAfter(NOW - 1), [true, true, 1]);
    assert.deepEqual(await seenAfter(NOW), [undefined, false, 0]);
    await store.deleteInvitation(id);
    assert.deepEqual(await seenAfter(0), [undefined, false, 0]);
    assertFields(await store.findInvitation(other.id, 0), other);
  },

  async 'shows each racing attempt the ones before it, until they expire'(store) {
    const attempt: PasswordAttempt = {
      id: uuid(),
      countKey: uuid(),
      state: 'pending',
      expiresAt: NOW,
    };
    const countAfter = async (time: number): Promise<number> =>
      (await store.findAttempts(attempt.countKey, time)).length;
    await race(() => store.saveAttempt(attempt));
    const counts = await race(async () => {
      await store.saveAttempt({ ...attempt, id: uuid() });
      return countAfter(NOW - 1);
    });
    assert.ok(counts.sort((a, b) => a - b).every((seen, index) => seen >= index + 2));

    const later: PasswordAttempt = { ...attempt, state: 'wrong', expiresAt: NOW + 1 };
    await store.saveAttempt(later);
    await store.saveAttempt({ ...later, id: uuid(), countKey: uuid() });
    assert.deepEqual([await countAfter(NOW - 1), await countAfter(NOW)], [11, 1]);
    await store.deleteExpiredAttempts(NOW);
    assertFields((await store.findAttempts(attempt.countKey, 0))[0], later);
    await store.deleteAttempt(attempt.id);
    assert.equal(await countAfter(0), 0);
  },
};

function newUser(): User {
  const unique = { id: uuid(), emailKey: uuid(), securityStamp: uuid() };
  return { ...unique, email: 'josé@example.com', verified: false, passwordHash: 'a hash' };
}

async function addUser(store: AccountsStore): Promise<User> {
  const user = newUser();
  assert.equal(await store.insertUser(user), true);
  return user;
}

function race<Result>(call: () => Promise<Result>): Promise<Result[]> {
  return Promise.all(Array.from({ length: 10 }, call));
}

function count<Result>(results: Result[], wanted: Result): number {
  return results.filter((result) => result === wanted).length;
}

/** Your own records may have more fields. */
function assertFields(found: object | null | undefined, fields: object): void {
  assert.deepEqual({ ...found }, { ...found, ...fields });
}
