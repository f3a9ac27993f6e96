import { call, onSubmit, signIn, verification } from './api.js';

// The link in the code's email has no id, and continues the invitation last opened in this browser.
const opened = new URLSearchParams(location.search).get('id');
const id = opened ?? localStorage.getItem('invitationId') ?? '';
// Checked, since a link could otherwise steer these calls to another route.
const path = `/invitations/${/^[\da-f-]{36}$/.test(id) ? id : 'none'}`;

onSubmit(async (fields) => signIn(await call('POST', `${path}/accept`, fields)));

// No `auto-send`: a mail scanner that opens this page must not send a code.
try {
  verification.email = (await call('GET', path)).email;
  localStorage.setItem('invitationId', id);
} catch (error) {
  const reason = error.status === 400 ? 'This link is not complete.' : error.message;
  // With no id the form stays, since it shows the code of a link that has opened it.
  verification.form.hidden = opened !== null;
  document.querySelector('main p').textContent =
    opened === null ? 'Continue on the page that your invitation links to.' : reason;
}
