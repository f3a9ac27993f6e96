import { call, onSubmit, signIn } from './api.js';

onSubmit(async (fields) => signIn(await call('POST', '/auth/register', fields)));
