// The form would work with no script at all. This keeps the visitor on the page, beside the inbox.
const form = document.getElementById('sign-up-form');
const outcome = document.getElementById('outcome');

form.addEventListener('verified', () => form.elements.name.focus());

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form));
  const response = await fetch(form.action, { method: 'POST', body }).catch(() => undefined);
  const answer = (await response?.json()) ?? { message: 'The server cannot be reached.' };
  outcome.className = response?.ok ? 'good' : 'bad';
  outcome.textContent = response?.ok
    ? `Welcome, ${answer.name}. The proof is spent, and will not work again.`
    : String(answer.message);
  if (response?.ok || answer.errorCode === 'proof_invalid') form.reset();
});
