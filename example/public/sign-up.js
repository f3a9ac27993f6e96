// The sign-up flow. With a bundler, import from 'nestjs-email-verification/client'.
import { EmailVerificationClient, EmailVerificationClientError } from './client.js';
import { messageFor } from './messages.js';
import { element, setText, showChallenge, showError, showStep } from './view.js';

const ENDS_THE_ATTEMPT = [
  'token_invalid',
  'attempts_exhausted',
  'already_verified',
  'proof_invalid',
];
const VERIFICATION_KEY = 'sign-up verification';
const DELIVERY_POLL_MS = 2000;

const client = new EmailVerificationClient({
  baseUrl: 'email-verification',
  storage: sessionStorage,
});
let challenge;
let readAt;
let busy = false;

function follow(latest) {
  challenge = latest;
  readAt = Date.now();
  draw();
  if (challenge.delivery === 'failed') {
    showError('The mail could not be delivered. Send a new code, or use another address.');
  }
}

function draw() {
  if (challenge) showChallenge(challenge, Math.floor((Date.now() - readAt) / 1000));
}

function startOver() {
  challenge = undefined;
  sessionStorage.removeItem(VERIFICATION_KEY);
  showStep('email-step');
}

function askForName({ email }) {
  challenge = undefined;
  setText('verified-address', email);
  showStep('name-step');
}

/** Runs one action at a time, and turns its failure into a message at `field`. */
function on(id, type, field, action) {
  element(id).addEventListener(type, async (event) => {
    event.preventDefault();
    if (busy || element(id).ariaDisabled === 'true') return;
    busy = true;
    showError('');
    try {
      await action();
    } catch (error) {
      const ended = ENDS_THE_ATTEMPT.includes(error.errorCode);
      if (ended) startOver();
      showError(messageFor(error), ended ? undefined : field && element(field));
    } finally {
      busy = false;
    }
  });
}

on('email-step', 'submit', 'email', async () => {
  follow(await client.request({ email: element('email').value }));
  element('otp').value = '';
  showStep('code-step');
});

on('code-step', 'submit', 'otp', async () => {
  try {
    const verification = await client.verify(element('otp').value);
    sessionStorage.setItem(VERIFICATION_KEY, JSON.stringify(verification));
    askForName(verification);
  } catch (error) {
    challenge.attemptsRemaining = error.details?.attempts_remaining ?? challenge.attemptsRemaining;
    draw();
    throw challenge.attemptsRemaining > 0
      ? error
      : new EmailVerificationClientError('', 'attempts_exhausted');
  }
});

on('resend', 'click', undefined, async () => {
  follow(await client.resend());
  setText('notice', 'A new code is on its way.');
  element('otp').focus();
});

on('cancel', 'click', undefined, async () => {
  // If this fails, the challenge simply expires.
  await client.cancel().catch(() => undefined);
  startOver();
});

on('name-step', 'submit', 'name', async () => {
  const { proof } = JSON.parse(sessionStorage.getItem(VERIFICATION_KEY));
  const response = await fetch('sign-up', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'Email-Verification-Proof': proof },
    body: JSON.stringify({ name: element('name').value }),
  }).catch(() => Promise.reject(new EmailVerificationClientError('', 'network_error')));
  const answer = await response.json();
  if (answer.errorCode) throw new EmailVerificationClientError(answer.message, answer.errorCode);
  if (!response.ok) return showError(String(answer.message), element('name'));

  sessionStorage.removeItem(VERIFICATION_KEY);
  setText('welcome', `Welcome, ${answer.name}`);
  showStep('done-step');
});

on('done-step', 'submit', undefined, startOver);

setInterval(draw, 250);
setInterval(async () => {
  const polled = challenge;
  if (polled?.delivery !== 'pending' || busy) return;
  const latest = await client.status().catch(() => undefined);
  // The person may have moved on while we waited.
  if (latest && challenge === polled && !busy) follow(latest);
}, DELIVERY_POLL_MS);

// After a reload, carry on where the person was.
const verification = JSON.parse(sessionStorage.getItem(VERIFICATION_KEY));
const resumed = verification ? undefined : await client.status().catch(() => undefined);
if (verification) {
  askForName(verification);
} else if (resumed?.status === 'pending') {
  follow(resumed);
  showStep('code-step');
} else {
  startOver();
}
