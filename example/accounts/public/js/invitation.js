import { call, onSubmit, signIn, verification } from './api.js';

const id = new URLSearchParams(location.search).get('id') ?? '';
// Checked, since a link could otherwise steer these calls to another route.
const path = `/invitations/${/^[\da-f-]{36}$/.test(id) ? id : 'none'}`;

onSubmit(async (fields) => signIn(await call('POST', `${path}/accept`, fields)));

// No `auto-send`: a mail scanner that opens this page must not send a code.
try {
  verification.email = (await call('GET', path)).email;
} catch (error) {
  verification.form.hidden = true;
  document.querySelector('main p').textContent =
    error.status === 400 ? 'This link is not complete.' : error.message;
}
