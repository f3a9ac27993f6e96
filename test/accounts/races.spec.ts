import { outcome, tally } from '../support/api';
import { times } from '../support/waiting';
import {
  ANN,
  BOB,
  CLAIMS,
  EVE,
  holdAt,
  NEW_PASSWORD,
  PASSWORD,
  startAccounts,
  succeeded,
} from './support';

// Most tests hold one request between its read and its write, which is the worst order of a race.

describe.each(CLAIMS)('%s', (_, prepareClaim) => {
  it("ends a squatter's login, correction and change of address that are under way", async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const proof = await api.proof('change-email', EVE, squatter);
    const login = await holdAt(api.sessions, 'start', () => api.login(ANN));
    const correction = await holdAt(api.users, 'updateIf', () => api.correct(squatter, EVE));
    const change = await holdAt(api.users, 'updateIf', () => api.change(squatter, proof));
    succeeded(await (await prepareClaim(api, ANN))());

    expect(await api.me((await login()).body.accessToken)).toMatchObject({ statusCode: 401 });
    expect([(await correction()).status, (await change()).status]).toEqual([403, 409]);
    expect(await api.users.findByEmail(ANN)).toMatchObject({ verified: true });
  });

  it("ends the session of a squatter's registration that is under way", async () => {
    const api = await startAccounts();
    const registration = await holdAt(api.sessions, 'start', () => api.register(ANN));
    succeeded(await (await prepareClaim(api, ANN))());
    expect(await api.me(await registration())).toMatchObject({ statusCode: 401 });
  });

  it('never verifies the address that the account is corrected to meanwhile', async () => {
    const api = await startAccounts();
    const session = await api.register(EVE);
    const claim = await holdAt(api.users, 'updateIf', await prepareClaim(api, EVE));
    succeeded(await api.correct(session, ANN));
    expect(outcome(await claim())).toMatch(/^40[49]$/);
    expect(await api.me(session)).toMatchObject({ email: ANN, verified: false });
  });

  it('leaves a squatter nothing in a free race with all of their calls', async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const proof = await api.proof('change-email', EVE, squatter);
    const claim = await prepareClaim(api, ANN);
    const [logins] = await Promise.all([
      times(6, () => api.login(ANN)),
      claim(),
      api.change(squatter, proof),
      api.correct(squatter, BOB),
    ]);
    // The squatter may have got away first, but only with an address that they have proved.
    for (const session of [squatter, ...logins.map(({ body }) => body.accessToken)]) {
      const { email, verified } = await api.me(session);
      expect([undefined, verified ? EVE : BOB]).toContain(email);
    }
  });
});

describe('verification and a correction', () => {
  it('do not verify the new address when the correction comes first', async () => {
    const api = await startAccounts();
    const session = await api.register(EVE);
    const challenge = await api.open('verify-email', EVE, session);
    const verification = await holdAt(api.users, 'updateIf', () => api.verify(challenge));
    succeeded(await api.correct(session, ANN));
    expect(outcome(await verification())).toBe('409');
    expect(await api.me(session)).toMatchObject({ email: ANN, verified: false });
  });

  it('keep the verified address when the verification comes first', async () => {
    const api = await startAccounts();
    const session = await api.register(EVE);
    const correction = await holdAt(api.users, 'updateIf', () => api.correct(session, ANN));
    await api.proof('verify-email', EVE, session);
    expect(outcome(await correction())).toBe('403');
    expect(await api.me(session)).toMatchObject({ email: EVE, verified: true });
  });

  it('never verify the other address in free races', async () => {
    const api = await startAccounts();
    await times(10, async (index) => {
      const [own, other] = [`eve${index}@example.com`, `ann${index}@example.com`];
      const session = await api.register(own);
      const challenge = await api.open('verify-email', own, session);
      await Promise.all([api.verify(challenge), api.correct(session, other)]);
      const { email, verified } = await api.me(session);
      expect(email).toBe(verified ? own : other);
    });
  });
});

it('refuses a correction whose session has just ended', async () => {
  const api = await startAccounts();
  const session = await api.register(ANN);
  const correction = await holdAt(api.users, 'updateIf', () => api.correct(session, EVE));
  // As an app's own "sign out everywhere" would.
  await api.store.updateUserIf({ id: (await api.me(session)).id }, { securityStamp: 'another' });
  expect(outcome(await correction())).toBe('403');
});

it('lets the later of two resets stand, which ends the sessions of the earlier', async () => {
  const api = await startAccounts();
  await api.registerVerified(ANN);
  const proofs = [await api.proof('reset-password', ANN), await api.proof('reset-password', ANN)];
  const later = await holdAt(api.users, 'claim', () => api.reset(proofs[0], PASSWORD));
  succeeded(await api.reset(proofs[1]));
  const session = succeeded(await api.login(ANN, NEW_PASSWORD)).accessToken;
  succeeded(await later());
  expect(await api.me(session)).toMatchObject({ statusCode: 401 });
  succeeded(await api.login(ANN));
});

describe('a change of address', () => {
  it("with a stolen password loses to the owner's reset", async () => {
    const api = await startAccounts();
    const thief = await api.registerVerified(ANN);
    const proof = await api.proof('change-email', EVE, thief);
    const change = await holdAt(api.users, 'updateIf', () => api.change(thief, proof));
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    expect(outcome(await change())).toBe('409');
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });

  it('that a squatter opens during the reset cannot be finished by the owner', async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const opening = await holdAt(api.service, 'request', () =>
      api.proof('change-email', EVE, squatter),
    );
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    const owner = succeeded(await api.login(ANN, NEW_PASSWORD)).accessToken;
    expect(outcome(await api.change(owner, await opening(), NEW_PASSWORD))).toBe('409');
  });

  it('does not pass over an address that was set meanwhile, which would not be told', async () => {
    const api = await startAccounts();
    const session = await api.register(BOB);
    const proof = await api.proof('change-email', EVE, session);
    const change = await holdAt(api.users, 'updateIf', () => api.change(session, proof));
    succeeded(await api.correct(session, ANN));
    expect(outcome(await change())).toBe('409');
  });

  it('does not pass over an address that was proved meanwhile, which would not be told', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const proof = await api.proof('change-email', EVE, session);
    const change = await holdAt(api.users, 'updateIf', () => api.change(session, proof));
    await api.proof('verify-email', ANN, session);
    expect(outcome(await change())).toBe('409');
  });

  it('ends a reset and a sign-in of the old address that are under way', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proofs = [await api.proof('reset-password', ANN), await api.proof('sign-in', ANN)];
    const reset = await holdAt(api.users, 'updateIf', () => api.reset(proofs[0]));
    const signIn = await holdAt(api.sessions, 'start', () => api.signIn(proofs[1]));
    succeeded(await api.change(session, await api.proof('change-email', BOB, session)));

    expect(outcome(await reset())).toBe('404');
    expect(await api.me((await signIn()).body.accessToken)).toMatchObject({ statusCode: 401 });
    succeeded(await api.login(BOB, PASSWORD));
  });
});

it('checks no more than 10 of the wrong passwords that race', async () => {
  const api = await startAccounts();
  await api.register(ANN);
  api.scrypt.mockClear();
  const guess = () => api.login(ANN, NEW_PASSWORD);
  const responses = await times(30, guess);
  // Racing guesses can all be refused, so these use up what is left.
  for (let count = 0; count < 10; count++) responses.push(await guess());
  expect(tally(responses)).toEqual({ 401: 10, 429: 30 });
  expect(api.scrypt).toHaveBeenCalledTimes(10);
});

describe('a sign-in by code', () => {
  it('keeps the password of an account that is verified meanwhile', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const proof = await api.proof('sign-in', ANN);
    const signIn = await holdAt(api.users, 'updateIf', () => api.signIn(proof));
    await api.proof('verify-email', ANN, session);
    expect(await api.me(succeeded(await signIn()).accessToken)).toEqual(await api.me(session));
    succeeded(await api.login(ANN));
  });

  it('never shares an account that a squatter registers meanwhile', async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const proof = await api.proof('sign-in', ANN);
    const signIn = await holdAt(api.users, 'updateIf', () => api.signIn(proof));
    succeeded(await api.correct(squatter, EVE));
    const second = await api.register(ANN);
    expect(outcome(await signIn())).toBe('404');

    succeeded(await api.signIn(proof));
    expect(await api.me(second)).toMatchObject({ statusCode: 401 });
  });
});

describe('an invitation', () => {
  it('that is under way is still sent when its session ends, and no further one is', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const invite = () => api.call('POST /invitations', { email: BOB }, session);
    const first = await holdAt(api.store, 'insertInvitation', invite);
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    expect([await first(), await invite()].map(outcome)).toEqual(['201', '401']);
  });

  it('claims an account that is registered meanwhile', async () => {
    const api = await startAccounts();
    const id = await api.invite(ANN);
    const proof = await api.proof('accept-invitation', ANN);
    const acceptance = await holdAt(api.users, 'create', () => api.accept(id, proof));
    const squatter = await api.register(ANN);
    const { accessToken } = succeeded(await acceptance());
    expect(await api.me(accessToken)).toMatchObject({ email: ANN, verified: true });
    expect(await api.me(squatter)).toMatchObject({ statusCode: 401 });
  });

  it('leaves an account alone that is verified meanwhile', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const id = await api.invite(ANN);
    const proof = await api.proof('accept-invitation', ANN);
    const acceptance = await holdAt(api.users, 'updateIf', () => api.accept(id, proof));
    await api.proof('verify-email', ANN, session);
    expect(outcome(await acceptance())).toBe('409');
    succeeded(await api.login(ANN));
  });

  it('is accepted by one of two proofs', async () => {
    const api = await startAccounts();
    const id = await api.invite(ANN);
    const proofs = [
      await api.proof('accept-invitation', ANN),
      await api.proof('accept-invitation', ANN),
    ];
    const responses = await Promise.all(proofs.map((proof) => api.accept(id, proof)));
    expect(responses.filter(({ status }) => status === 201)).toHaveLength(1);
  });
});

describe('a change of password', () => {
  it("with a stolen password loses to the owner's reset", async () => {
    const api = await startAccounts();
    const thief = await api.registerVerified(ANN);
    const change = await holdAt(api.users, 'updateIf', () =>
      api.changePassword(thief, PASSWORD, "the thief's password"),
    );
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    expect(outcome(await change())).toBe('409');
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });

  it('does not keep its session past a reset that follows its write', async () => {
    const api = await startAccounts();
    const thief = await api.registerVerified(ANN);
    const change = await holdAt(api.sessions, 'keep', () => api.changePassword(thief));
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    succeeded(await change());
    expect(await api.me(thief)).toMatchObject({ statusCode: 401 });
  });

  it('ends a login with the old password that is under way', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const login = await holdAt(api.sessions, 'start', () => api.login(ANN));
    succeeded(await api.changePassword(session));
    expect(await api.me((await login()).body.accessToken)).toMatchObject({ statusCode: 401 });
  });

  it('does not pass over an address that was proved meanwhile, which would not be told', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    const change = await holdAt(api.users, 'updateIf', () => api.changePassword(session));
    await api.proof('verify-email', ANN, session);
    expect(outcome(await change())).toBe('409');
  });

  it('has one winner in a free race', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const responses = await times(5, (index) =>
      api.changePassword(session, PASSWORD, `password ${index}`),
    );
    expect(tally(responses)[201]).toBe(1);
    succeeded(
      await api.login(ANN, `password ${responses.findIndex(({ status }) => status === 201)}`),
    );
  });
});

describe('a deletion', () => {
  it('that is under way loses to a reset', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proof = await api.deletionProof(session);
    const deletion = await holdAt(api.users, 'deleteIf', () => api.deleteAccount(session, proof));
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    expect(outcome(await deletion())).toBe('409');
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });

  it('that is opened during a reset cannot be finished after it', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const opening = await holdAt(api.service, 'request', () => api.deletionProof(session));
    succeeded(await api.reset(await api.proof('reset-password', ANN)));
    const owner = succeeded(await api.login(ANN, NEW_PASSWORD)).accessToken;
    expect(outcome(await api.deleteAccount(owner, await opening()))).toBe('409');
  });

  it('ends a login and a reset that are under way, also for a new account', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proof = await api.proof('reset-password', ANN);
    const login = await holdAt(api.sessions, 'start', () => api.login(ANN));
    const reset = await holdAt(api.users, 'updateIf', () => api.reset(proof));
    succeeded(await api.deleteAccount(session, await api.deletionProof(session)));
    await api.register(ANN);
    expect(await api.me((await login()).body.accessToken)).toMatchObject({ statusCode: 401 });
    expect(outcome(await reset())).toBe('404');
  });
});
