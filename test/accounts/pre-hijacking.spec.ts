import { outcome } from '../support/api';
import { ANN, BOB, CLAIMS, EVE, NEW_PASSWORD, startAccounts, succeeded } from './support';

describe.each(CLAIMS)('%s', (_, prepareClaim) => {
  it("ends a squatter's sessions, password and pending changes", async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const { id } = await api.me(squatter);
    const proof = await api.proof('change-email', EVE, squatter);
    const pending = await api.open('change-email', BOB, squatter);
    succeeded(await (await prepareClaim(api, ANN))());

    expect(await api.users.findByEmail(ANN)).toMatchObject({ id, verified: true });
    expect(await api.me(squatter)).toMatchObject({ statusCode: 401 });
    expect(outcome(await api.login(ANN))).toBe('401');
    expect(outcome(await api.change(squatter, proof))).toBe('401');
    expect(outcome(await api.verify(pending))).toMatch('token_invalid');
  });

  it('for josé@ never reaches the account of jose@', async () => {
    const api = await startAccounts();
    const [jose, accented] = ['jose@example.com', 'josé@example.com'];
    const session = await api.register(jose);
    expect(outcome(await api.login(accented))).toBe('401');

    // The proof is real, and its own account has moved away by the time that it is spent.
    const lookalike = await api.register(accented);
    const claim = await prepareClaim(api, accented);
    succeeded(await api.correct(lookalike, EVE));
    const { body } = await claim();
    expect(await api.me(body.accessToken)).not.toMatchObject({ email: jose });
    expect(await api.me(session)).toMatchObject({ email: jose, verified: false });
  });

  it('does not follow an account to its corrected address', async () => {
    const api = await startAccounts();
    const session = await api.register(BOB);
    const claim = await prepareClaim(api, BOB);
    succeeded(await api.correct(session, ANN));
    await claim();
    expect(await api.me(session)).toMatchObject({ email: ANN, verified: false });
  });

  it('cannot be cancelled by a squatter who moves away and back', async () => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const claim = await prepareClaim(api, ANN);
    succeeded(await api.correct(squatter, BOB));
    succeeded(await api.correct(squatter, ANN));
    succeeded(await api.change(squatter, await api.proof('change-email', EVE, squatter)));
    await api.register(ANN);
    succeeded(await claim());
    expect(await api.users.findByEmail(ANN)).toMatchObject({ verified: true });
  });
});

it('takes no proof of another purpose', async () => {
  const api = await startAccounts();
  const session = await api.register(ANN);
  const id = await api.invite(ANN);
  const spend = {
    'reset-password': (proof) => api.reset(proof),
    'sign-in': (proof) => api.signIn(proof),
    'change-email': (proof) => api.change(session, proof),
    'accept-invitation': (proof) => api.accept(id, proof),
  };
  for (const purpose of ['verify-email', ...Object.keys(spend)]) {
    const proof = await api.proof(purpose, purpose === 'change-email' ? BOB : ANN, session);
    for (const other of Object.keys(spend).filter((name) => name !== purpose)) {
      expect(outcome(await spend[other](proof))).toMatch('proof_invalid');
    }
  }
});

it("takes no other user's proof for a change of address", async () => {
  const api = await startAccounts();
  const [ann, eve] = [await api.register(ANN), await api.register(EVE)];
  expect(outcome(await api.request('change-email', BOB))).toBe('401 sign_in_required');
  const proof = await api.proof('change-email', BOB, eve);
  expect(outcome(await api.change(ann, proof))).toMatch('proof_invalid');
});

it('gives a forwarded invitation nothing, even with a proof of another invited address', async () => {
  const api = await startAccounts();
  const inviter = await api.registerVerified(BOB);
  const id = await api.invite('jose@example.com', inviter);
  await api.invite('josé@example.com', inviter);
  expect(outcome(await api.accept(id))).toMatch('proof_invalid');
  const proof = await api.proof('accept-invitation', 'josé@example.com');
  expect(outcome(await api.accept(id, proof))).toBe('403');
  expect(await api.users.findByEmail('jose@example.com')).toBeNull();
});

it.each([
  ['reset-password', ANN, BOB, 'No Acme account'],
  ['sign-in', ANN, BOB, 'No Acme account'],
  ['change-email', BOB, ANN, 'already have an account'],
])('does not reveal an account by %s', async (purpose, getsCode, getsNotice, notice) => {
  const api = await startAccounts();
  await api.registerVerified(ANN);
  const stranger = await api.register(EVE);
  const lookUps = jest.spyOn(api.users, 'findByEmail');
  const seenFor = async (email) => {
    const { status, body } = await api.request(purpose, email, stranger);
    const { otp_length, attempts_remaining, delivery } = body;
    return [status, Object.keys(body), otp_length, attempts_remaining, delivery];
  };
  expect(await seenFor(getsNotice)).toEqual(await seenFor(getsCode));
  expect(lookUps.mock.calls).toEqual([[getsNotice], [getsCode]]);
  expect((await api.mail(getsNotice, notice)).otp).toBeUndefined();
});

it('does the same work for a login with no account, with no password and with a wrong one', async () => {
  const api = await startAccounts();
  await api.register(ANN);
  await api.register(BOB);
  succeeded(await api.signIn(await api.proof('sign-in', BOB)));
  const seenFor = async (email) => {
    api.scrypt.mockClear();
    const { status, body } = await api.login(email, NEW_PASSWORD);
    return { status, body, costs: api.scrypt.mock.calls.map((args) => args[3]) };
  };
  const wrongPassword = await seenFor(ANN);
  expect(wrongPassword).toMatchObject({ status: 401, costs: [{ N: 32768, r: 8, p: 3 }] });
  expect([await seenFor(BOB), await seenFor(EVE)]).toEqual([wrongPassword, wrongPassword]);
});
