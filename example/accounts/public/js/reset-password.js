import { call, onSubmit } from './api.js';

onSubmit(async (fields) => {
  await call('POST', '/auth/reset-password', fields);
  return 'Your password is set, and you are signed out everywhere. Sign in with the new one.';
});
