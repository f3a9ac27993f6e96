import { randomUUID } from 'node:crypto';
import { EmailVerificationException } from 'nestjs-email-verification';
import { outcome, tally } from '../support/api';
import { refuseRecipients } from '../support/smtp';
import { eventually, times } from '../support/waiting';
import { ANN, BOB, EVE, NEW_PASSWORD, PASSWORD, startAccounts, succeeded } from './support';

const DAY = 86_400_000;

async function invitationsBy(api, ...sessions) {
  let count = 0;
  for (const session of sessions) {
    count += await api.store.countInvitationsBy((await api.me(session)).id, 0);
  }
  return count;
}

describe('registration', () => {
  it('sends one email, whose code another device can enter', async () => {
    const api = await startAccounts();
    const laptop = await api.register(' Ann@Example.com');
    expect(await api.me(laptop)).toEqual({ id: expect.any(String), email: ANN, verified: false });
    const dashboard = async (session) =>
      (await api.call('GET /dashboard', undefined, session)).status;
    expect([await dashboard(), await dashboard(laptop)]).toEqual([401, 403]);

    const phone = succeeded(await api.login('ANN@example.com')).accessToken;
    const challenge = await api.open('verify-email', ANN, phone);
    expect(challenge.mail.text).toContain(`${api.origin}/verify-email#`);
    succeeded(await api.verify(challenge));
    expect(await dashboard(laptop)).toBe(200);
    expect(api.smtp.mails).toHaveLength(1);
  });

  it('gives an address to one of those who race for it', async () => {
    const api = await startAccounts();
    const register = () => api.call('POST /auth/register', { email: ANN, password: PASSWORD });
    expect(tally(await times(6, register))).toEqual({ 201: 1, 409: 5 });
  });

  it('signs the user in even if the mailbox has no quota left', async () => {
    const api = await startAccounts();
    for (let count = 0; count < 10; count++) await api.request('sign-in', ANN);
    expect(await api.me(await api.register(ANN))).toMatchObject({ email: ANN });
    expect(api.logs).toContainEqual(expect.stringContaining('No code was sent'));
  });

  it("sends a code only to the user's own address", async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    expect(outcome(await api.request('verify-email', ANN))).toBe('401 sign_in_required');
    expect(outcome(await api.request('verify-email', BOB, session))).toBe('403');
  });
});

describe('sessions', () => {
  it('need the right password, and end one at a time', async () => {
    const api = await startAccounts();
    const first = await api.register(ANN);
    expect(outcome(await api.login(ANN, NEW_PASSWORD))).toBe('401');
    const second = succeeded(await api.login(ANN)).accessToken;
    succeeded(await api.call('POST /auth/logout', undefined, first));
    expect(await api.me(first)).toMatchObject({ statusCode: 401 });
    succeeded(await api.call('POST /auth/logout', undefined, first));
    expect(await api.me(second)).toMatchObject({ email: ANN });
  });

  it("are deleted at the user's next sign-in once they have expired", async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const { id: userId } = await api.me(session);
    const expired = {
      id: randomUUID(),
      userId,
      securityStamp: 'any',
      createdAt: Date.now() - 8 * DAY,
    };
    await api.store.insertSession(expired);
    await api.login(ANN);
    expect(await api.store.findSession(expired.id)).toBeNull();
    expect(await api.me(session)).toMatchObject({ email: ANN });
  });
});

describe('a correction of the address', () => {
  it('sends a code to the new address, and ends the old one', async () => {
    const api = await startAccounts();
    const session = await api.register('ann@exmaple.com');
    const mistyped = await api.open('verify-email', 'ann@exmaple.com', session);
    succeeded(await api.correct(session, 'Ann@example.com'));
    await api.mail(ANN, 'verification code');
    expect(outcome(await api.verify(mistyped))).toMatch('token_invalid');

    // Correcting it to what it is keeps the code that has been sent.
    const challenge = await api.open('verify-email', ANN, session);
    succeeded(await api.correct(session, ANN));
    succeeded(await api.verify(challenge));
    expect(await api.me(session)).toMatchObject({ email: ANN, verified: true });
    expect(api.smtp.mails).toHaveLength(2);
  });

  it('is refused for a verified account, and for an address that is taken', async () => {
    const api = await startAccounts();
    const [ann, eve] = [await api.registerVerified(ANN), await api.register(EVE)];
    expect(outcome(await api.correct(ann, BOB))).toBe('403');
    expect(outcome(await api.correct(eve, ANN))).toBe('409');
    expect(outcome(await api.correct(undefined, BOB))).toBe('401');
  });
});

describe('a reset', () => {
  it('sets the password, and ends all sessions and other proofs', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const earlier = [await api.proof('reset-password', ANN), await api.proof('sign-in', ANN)];
    const proof = await api.proof('reset-password', ANN);
    expect(outcome(await api.reset(proof, 'short'))).toBe('400');
    succeeded(await api.reset(proof));

    expect((await api.mail(ANN, 'was changed')).subject).toContain('password');
    expect(await api.me(session)).toMatchObject({ statusCode: 401 });
    expect(outcome(await api.login(ANN))).toBe('401');
    succeeded(await api.login(ANN, NEW_PASSWORD));
    for (const again of [api.reset(proof), api.reset(earlier[0]), api.signIn(earlier[1])]) {
      expect(outcome(await again)).toMatch('proof_invalid');
    }
  });

  it('is trusted only for the signed-in account that has proved the address', async () => {
    const api = await startAccounts();
    const [ann, eve] = [await api.registerVerified(ANN), await api.register(EVE)];
    const request = jest.spyOn(api.service, 'request');
    await api.request('reset-password', ANN, ann);
    await api.request('reset-password', ANN, eve);
    await api.request('reset-password', ANN);
    await api.request('reset-password', EVE, eve);
    expect(request.mock.calls.map(([{ trusted }]) => trusted)).toEqual([true, false, false, false]);
  });
});

describe('a change of address', () => {
  it('needs the password, tells the old address, and ends the other sessions', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const other = succeeded(await api.login(ANN)).accessToken;
    const proof = await api.proof('change-email', BOB, session);
    expect(outcome(await api.change(session, proof, NEW_PASSWORD))).toBe('403');
    succeeded(await api.change(session, proof));

    expect(await api.me(session)).toMatchObject({ email: BOB, verified: true });
    expect(await api.me(other)).toMatchObject({ statusCode: 401 });
    expect((await api.mail(ANN, 'was changed')).text).toContain(BOB);
    expect([(await api.login(ANN)).status, (await api.login(BOB)).status]).toEqual([401, 201]);
  });

  it('tells no address that the account has not proved', async () => {
    const api = await startAccounts();
    const notify = jest.spyOn(api.service, 'notify');
    const squatter = await api.register(ANN);
    succeeded(await api.change(squatter, await api.proof('change-email', EVE, squatter)));
    succeeded(await api.change(squatter, await api.proof('change-email', BOB, squatter)));
    expect(notify.mock.calls).toMatchObject([[{ email: EVE, newEmail: BOB }]]);
  });

  it("ends the user's other challenges, and the proofs of the old address", async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const pending = await api.open('change-email', EVE, session);
    const [reset, signIn] = [
      await api.proof('reset-password', ANN),
      await api.proof('sign-in', ANN),
    ];
    succeeded(await api.change(session, await api.proof('change-email', BOB, session)));
    expect(outcome(await api.verify(pending))).toMatch('token_invalid');

    // Not even when the address has an account again.
    succeeded(await api.change(session, await api.proof('change-email', ANN, session)));
    expect(outcome(await api.reset(reset))).toMatch('proof_invalid');
    expect(outcome(await api.signIn(signIn))).toMatch('proof_invalid');
  });

  it('is refused if the address has been taken since', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proof = await api.proof('change-email', BOB, session);
    const bob = await api.register(BOB);
    expect(outcome(await api.change(session, proof))).toBe('409');
    expect(await api.me(session)).toMatchObject({ email: ANN });
    expect(await api.me(bob)).toMatchObject({ email: BOB });
  });

  it('reaches a squatted address once its owner has claimed and moved that account', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    await api.register(BOB);
    succeeded(await api.request('change-email', BOB, session));
    expect((await api.mail(BOB, 'already have an account')).otp).toBeUndefined();

    succeeded(await api.reset(await api.proof('reset-password', BOB), PASSWORD));
    const claimed = succeeded(await api.login(BOB)).accessToken;
    succeeded(await api.change(claimed, await api.proof('change-email', EVE, claimed)));
    succeeded(await api.change(session, await api.proof('change-email', BOB, session)));
    expect(await api.me(session)).toMatchObject({ email: BOB, verified: true });
  });

  it("sends no code for the user's own address", async () => {
    const api = await startAccounts();
    succeeded(await api.request('change-email', ANN, await api.register(ANN)));
    expect((await api.mail(ANN, 'already have an account')).otp).toBeUndefined();
  });

  it('tells an account with no password to set one', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    const session = succeeded(await api.signIn(await api.proof('sign-in', ANN))).accessToken;
    const { body } = await api.change(session, await api.proof('change-email', BOB, session));
    expect(body).toMatchObject({ statusCode: 403, message: expect.stringContaining('reset') });
  });

  it('succeeds when the old address refuses its email', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proof = await api.proof('change-email', BOB, session);
    refuseRecipients(api.smtp, 550);
    succeeded(await api.change(session, proof));
    expect(await api.me(session)).toMatchObject({ email: BOB, verified: true });
  });
});

describe.each([
  ['a reset', 'POST /auth/reset-password', 'reset-password', ANN, NEW_PASSWORD],
  ['a change of address', 'POST /me/email', 'change-email', BOB, PASSWORD],
])('the notice of %s', (_, route, purpose, email, password) => {
  async function prepare() {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const body = { email_verification_proof: await api.proof(purpose, email, session), password };
    const send = (language) => api.call(route, body, session, { 'accept-language': language });
    return { api, send };
  }

  it.each([
    ['German', 'de-DE,de;q=0.9', 'de'],
    ['nonsense, which cannot stop it', '\u00ff\t;,='.repeat(1500), 'en'],
  ])('follows an Accept-Language of %s', async (_name, header, language) => {
    const { api, send } = await prepare();
    const before = api.smtp.mails.length;
    succeeded(await send(header));
    await eventually(() => expect(api.smtp.mails).toHaveLength(before + 1));
    expect(api.smtp.mails.at(-1)).toMatchObject({
      recipients: [ANN],
      html: expect.stringContaining(`lang="${language}"`),
    });
  });

  it('is logged if it cannot be stored, and the change stands', async () => {
    const { api, send } = await prepare();
    jest.spyOn(api.service, 'notify').mockRejectedValue(new Error('The database has failed.'));
    succeeded(await send('en'));
    expect(api.logs).toContainEqual(expect.stringMatching(/was not told.*database has failed/));
    succeeded(await api.login(email, password));
  });

  it('is sent even if a later step fails', async () => {
    const { api, send } = await prepare();
    jest.spyOn(api.service, 'revoke').mockRejectedValue(new Error('The database has failed.'));
    expect(outcome(await send('en'))).toBe('500');
    await api.mail(ANN, 'was changed');
  });
});

describe('a sign-in by code', () => {
  it('leaves the password, sessions and challenges of a verified account alone', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const pending = await api.open('change-email', BOB, session);
    const proof = await api.proof('sign-in', ANN);
    await api.mail(ANN, 'Your Acme sign-in code');
    const { accessToken } = succeeded(await api.signIn(proof));

    expect(await api.me(accessToken)).toEqual(await api.me(session));
    succeeded(await api.login(ANN));
    succeeded(await api.verify(pending));
    expect(outcome(await api.signIn(proof))).toMatch('proof_invalid');
  });

  it('leaves an unverified account with no password, until a reset sets one', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    succeeded(await api.signIn(await api.proof('sign-in', ANN)));
    expect(await api.users.findByEmail(ANN)).toMatchObject({ passwordHash: null });
    expect(outcome(await api.login(ANN, ''))).toBe('401');
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });
});

describe('an invitation', () => {
  it('makes a verified account, once', async () => {
    const api = await startAccounts();
    const id = await api.invite('Ann@example.com');
    const page = `${api.origin}/invitation?id=${id}`;
    expect((await api.mail(ANN, 'Invitation')).text).toContain(`${page}\n`);
    expect((await api.call(`GET /invitations/${id}`)).body).toEqual({ email: ANN });
    expect(outcome(await api.accept(id, undefined))).toMatch('proof_');

    const proof = await api.proof('accept-invitation', ANN);
    expect((await api.mail(ANN, 'code')).text).toContain(`${api.origin}/invitation#`);
    expect(outcome(await api.accept(id, proof, 'short'))).toBe('400');
    const session = succeeded(await api.accept(id, proof, PASSWORD)).accessToken;
    expect(await api.me(session)).toMatchObject({ email: ANN, verified: true });

    succeeded(await api.change(session, await api.proof('change-email', BOB, session)));
    expect(outcome(await api.accept(id, await api.proof('accept-invitation', ANN)))).toBe('409');
  });

  it('never signs anyone in to a verified account', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const id = await api.invite(ANN);
    expect(outcome(await api.accept(id, await api.proof('accept-invitation', ANN)))).toBe('409');
    expect(await api.me(session)).toMatchObject({ email: ANN });
    succeeded(await api.login(ANN));
  });

  it('expires, and then its address gets no code', async () => {
    const api = await startAccounts();
    const id = await api.invite(ANN);
    const proof = await api.proof('accept-invitation', ANN);
    const invitation = await api.store.findInvitation(id, 0);
    await api.store.deleteInvitation(id);
    await api.store.insertInvitation({ ...invitation, createdAt: Date.now() - 7 * DAY });
    expect(outcome(await api.accept(id, proof))).toBe('404');
    expect(outcome(await api.accept(randomUUID(), proof))).toBe('404');
    expect(outcome(await api.accept('%00', proof))).toBe('400');

    const request = jest.spyOn(api.service, 'request');
    expect(outcome(await api.request('accept-invitation', ANN))).toBe('202');
    expect(request.mock.calls).toMatchObject([[{ skipMail: true }]]);
  });

  it("names the inviter, in the inviter's language", async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    succeeded(
      await api.call('POST /invitations', { email: BOB }, session, { 'accept-language': 'de' }),
    );
    const { text, html } = await api.mail(BOB, ANN);
    expect(text).toContain(ANN);
    expect(html).toContain('lang="de"');
  });

  it('reaches a mailbox 10 times a day, and 3 times from one inviter', async () => {
    const api = await startAccounts();
    const inviters = await times(4, (index) => api.registerVerified(`eve+${index}@example.com`));
    const responses = [];
    for (const session of inviters) {
      for (let count = 0; count < 4; count++) {
        const email = `bob+${responses.length}@example.com`;
        responses.push(await api.call('POST /invitations', { email }, session));
      }
    }
    expect(responses.map(({ status }) => status)).toEqual([
      201, 201, 201, 429, 201, 201, 201, 429, 201, 201, 201, 429, 201, 429, 429, 429,
    ]);
    expect(responses.at(-1).body.message).toContain('This address has had too many invitations');
    expect(await invitationsBy(api, ...inviters)).toBe(10);
  });

  it('is deleted if the module cannot take its email', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    jest
      .spyOn(api.service, 'notify')
      .mockRejectedValue(new EmailVerificationException('mail_unavailable'));
    expect((await api.call('POST /invitations', { email: BOB }, session)).body).toMatchObject({
      statusCode: 503,
      message: expect.stringContaining('Invitations cannot be sent'),
    });
    expect(await invitationsBy(api, session)).toBe(0);
  });

  it('needs a verified user, who may send 20 a day', async () => {
    const api = await startAccounts();
    const guest = () => `${randomUUID()}@example.com`;
    const invite = (session) => api.call('POST /invitations', { email: guest() }, session);
    expect(tally([await invite(), await invite(await api.register(EVE))])).toEqual({
      401: 1,
      403: 1,
    });

    const session = await api.registerVerified(ANN);
    await times(19, () => api.invite(guest(), session));
    expect(tally(await times(6, () => invite(session)))[429]).toBeGreaterThanOrEqual(5);
    await invite(session);
    expect((await invite(session)).body).toMatchObject({
      statusCode: 429,
      message: expect.stringContaining('20 invitations a day'),
    });
    expect(await invitationsBy(api, session)).toBe(20);
  });
});

describe('a change of password', () => {
  it('needs the old one, tells the user, and ends the other sessions and challenges', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const other = succeeded(await api.login(ANN)).accessToken;
    const pending = await api.open('change-email', BOB, session);
    const reset = await api.proof('reset-password', ANN);
    expect(outcome(await api.changePassword(undefined))).toBe('401');
    expect(outcome(await api.changePassword(session, NEW_PASSWORD))).toBe('403');
    expect(outcome(await api.changePassword(session, null))).toBe('400');
    expect(outcome(await api.changePassword(session, PASSWORD, 'short'))).toBe('400');
    succeeded(await api.changePassword(session));

    expect((await api.mail(ANN, 'was changed')).subject).toContain('password');
    expect(await api.me(session)).toMatchObject({ email: ANN });
    expect(await api.me(other)).toMatchObject({ statusCode: 401 });
    expect(outcome(await api.verify(pending))).toMatch('token_invalid');
    expect(outcome(await api.reset(reset))).toMatch('proof_invalid');
    expect(outcome(await api.login(ANN))).toBe('401');
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });

  it("by a squatter sends no email, and leaves the owner's reset alone", async () => {
    const api = await startAccounts();
    const notify = jest.spyOn(api.service, 'notify');
    const squatter = await api.register(ANN);
    const proof = await api.proof('reset-password', ANN);
    succeeded(await api.changePassword(squatter));
    expect(notify).not.toHaveBeenCalled();
    succeeded(await api.reset(proof));
  });

  it('shares its limit on wrong passwords with the change of address', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const proof = await api.proof('change-email', BOB, session);
    for (let count = 0; count < 5; count++) {
      await api.change(session, proof, NEW_PASSWORD);
      expect(outcome(await api.changePassword(session, NEW_PASSWORD))).toBe('403');
    }
    expect(outcome(await api.changePassword(session))).toBe('429');
  });

  it('tells an account with no password to set one', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    const session = succeeded(await api.signIn(await api.proof('sign-in', ANN))).accessToken;
    const { body } = await api.changePassword(session, '');
    expect(body).toMatchObject({ statusCode: 403, message: expect.stringContaining('reset') });
  });

  it('stands if its notice cannot be stored', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    jest.spyOn(api.service, 'notify').mockRejectedValue(new Error('The database has failed.'));
    succeeded(await api.changePassword(session));
    expect(api.logs).toContainEqual(expect.stringMatching(/was not told.*database has failed/));
  });
});

describe('a deletion', () => {
  it('removes the account, its sessions and its challenges, and frees the address', async () => {
    const api = await startAccounts();
    const inserts = jest.spyOn(api.store, 'insertSession');
    const [session, eve] = [await api.registerVerified(ANN), await api.register(EVE)];
    const pending = await api.open('change-email', BOB, session);
    const signIn = await api.proof('sign-in', ANN);
    const proof = await api.deletionProof(session);
    expect((await api.mail(ANN, 'approval')).text).toContain('Delete your account');
    succeeded(await api.deleteAccount(session, proof));

    expect(await api.me(session)).toMatchObject({ statusCode: 401 });
    expect(await api.store.findSession(inserts.mock.calls[0][0].id)).toBeNull();
    expect(await api.me(eve)).toMatchObject({ email: EVE });
    expect(outcome(await api.verify(pending))).toMatch('token_invalid');
    await api.register(ANN);
    expect(outcome(await api.signIn(signIn))).toMatch('proof_invalid');
  });

  it('needs a verified user, and their own proof of this action', async () => {
    const api = await startAccounts();
    const ask = async (session) => outcome(await api.call('POST /me/deletion', undefined, session));
    expect([await ask(), await ask(await api.register(EVE))]).toEqual(['401', '403']);

    const [ann, bob] = [await api.registerVerified(ANN), await api.registerVerified(BOB)];
    expect(outcome(await api.request('delete-account', EVE, ann))).toMatch(/^40/);
    for (const proof of [
      undefined,
      await api.proof('sign-in', ANN),
      await api.deletionProof(bob),
    ]) {
      expect(outcome(await api.deleteAccount(ann, proof))).toMatch('proof_invalid');
    }
    expect(await api.me(ann)).toMatchObject({ email: ANN });
  });
});
