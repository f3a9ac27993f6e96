import { call, onSubmit, signIn, verification } from './api.js';

const form = document.querySelector('form');

onSubmit(async (fields) => {
  const response = await call('POST', `/auth${location.pathname}`, fields);
  if (response.verificationToken) verification.token = response.verificationToken;
  else signIn(response);
});

// Only a password opens a challenge, so the login stands in for every step but the code's.
verification.addEventListener('statechange', ({ detail: state }) => {
  if (state.error?.errorCode === 'sign_in_required') return void verification.clear();
  const isVerified = state.step === 'done' || state.verifiedElsewhere;
  const needsCode = state.step === 'code' && !isVerified;
  if (form.hidden && !needsCode && location.pathname !== '/login') location.assign('/login');
  form.hidden = needsCode;
  verification.hidden = !needsCode;
  document.querySelector('#status').textContent = isVerified ? `${state.email} is verified.` : '';
});
