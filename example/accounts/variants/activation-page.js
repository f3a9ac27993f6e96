import { call, onSubmit, signIn, verification } from './api.js';

onSubmit(async (fields) => {
  const response = await call('POST', `/auth${location.pathname}`, fields);
  if (response.verificationToken) {
    verification.token = response.verificationToken;
  } else {
    // Or the next person at this browser would find the proof.
    await verification.clear();
    signIn(response);
  }
});

// Only a password opens a challenge, so all but the registration itself happens beside the login form.
verification.addEventListener('statechange', ({ detail: state }) => {
  if (location.pathname === '/login') {
    const hasMessage = state.error || state.linkCode || state.linkProblem;
    verification.hidden = state.step === 'address' && !hasMessage;
  } else if (verification.token && !state.busy) {
    location.assign('/login');
  }
});
