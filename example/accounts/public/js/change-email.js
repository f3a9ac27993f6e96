import { call, onSubmit } from './api.js';

onSubmit(async (fields) => {
  await call('POST', '/me/email', fields);
  location.assign('/');
});
