// Signing in and out needs it too, so it loads on every page.
import '/email-verification/element.js';

function authorization() {
  const accessToken = localStorage.getItem('accessToken');
  return accessToken ? { Authorization: `Bearer ${accessToken}` } : {};
}

/** The page's element, if it has one. Its calls carry the access token too. */
export const verification = document.querySelector('email-verification');
if (verification) verification.headers = authorization;

/** Calls the app, and throws its message if it refuses. */
export async function call(method, path, json) {
  const headers = { 'Content-Type': 'application/json', ...authorization() };
  const response = await fetch(path, { method, headers, body: JSON.stringify(json) });
  const body = await response.json().catch(() => ({}));
  if (response.ok) return body;
  const message = [body.message ?? 'Something went wrong.'].flat().join(' ');
  throw Object.assign(new Error(message), { status: response.status });
}

/** The signed-in user, or nothing. */
export function currentUser() {
  return call('GET', '/me').catch((error) => {
    if (error.status !== 401) throw error;
  });
}

/** Hands the form's fields, with the element's proof, to `send`. Shows what it returns or throws. */
export function onSubmit(send) {
  const form = document.querySelector('form');
  const [button, output] = [form.querySelector('button'), form.querySelector('output')];
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (button.disabled) return;
    button.disabled = true;
    output.value = '';
    try {
      const message = await send(Object.fromEntries(new FormData(form)));
      form.reset();
      output.value = message ?? '';
      output.className = '';
    } catch (error) {
      output.value = error.message;
      output.className = 'error';
    }
    button.disabled = false;
  });
}

/** Clears the challenges, so that the next user cannot finish them. */
async function forgetChallenges() {
  localStorage.removeItem('invitationId');
  await customElements.get('email-verification').clearAll();
}

export async function signIn({ accessToken }) {
  // The last person may not have signed out.
  await forgetChallenges();
  // With cookie sessions there is none. Other tabs need it, since the email's link opens a new one.
  if (accessToken) localStorage.setItem('accessToken', accessToken);
  location.assign('/');
}

export async function signOut() {
  await forgetChallenges();
  try {
    await call('POST', '/auth/logout');
  } catch {
    return alert('Signing out failed, so you may still be signed in. Try again.');
  }
  localStorage.removeItem('accessToken');
  location.assign('/login');
}
