import { call, onSubmit, signIn, verification } from './api.js';

onSubmit(async (fields) => signIn(await call('POST', '/auth/sign-in', fields)));

// Other tabs get the proof too, but it works once.
verification.addEventListener('verified', ({ detail }) => {
  if (detail.source === 'code' || detail.source === 'link') verification.form.requestSubmit();
});
