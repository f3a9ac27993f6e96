import { call, currentUser, onSubmit, signOut, verification } from './api.js';

onSubmit(async (fields) => {
  await call('PATCH', '/me', fields);
  location.reload();
});
document.querySelector('#sign-out').addEventListener('click', signOut);

verification.addEventListener('statechange', async ({ detail }) => {
  if (!detail.proof && !detail.verifiedElsewhere) return;
  if ((await currentUser())?.verified) location.replace('/');
});

// With nobody signed in the page stays, since it shows the code of a link that has opened it.
const user = await currentUser();
if (user?.verified) location.replace('/');
else if (user) verification.email = user.email;
document.querySelector('details').hidden = !user;
document.querySelector('#sign-out').hidden = !user;
document.querySelector('#sign-in').hidden = !!user;
