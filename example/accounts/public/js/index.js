import { call, currentUser, onSubmit, signOut } from './api.js';

onSubmit(async ({ email }) => {
  await call('POST', '/invitations', { email });
  return `${email} is invited.`;
});
document.querySelector('#sign-out').addEventListener('click', signOut);

const user = await currentUser();
if (user?.verified) {
  document.querySelector('#who').textContent = `Signed in as ${user.email}`;
  document.querySelector('#dashboard').textContent = (await call('GET', '/dashboard')).message;
} else {
  location.replace(user ? '/verify-email' : '/login');
}
