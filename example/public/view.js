// Everything is written with textContent, so that what a person typed stays text.

export const element = (id) => document.getElementById(id);

const STEPS = {
  'email-step': 'email',
  'code-step': 'otp',
  'name-step': 'name',
  'done-step': 'welcome',
};
const DELIVERY = { pending: 'Sending…', sent: 'Sent', failed: 'Not delivered' };

/** Leaves unchanged text alone, since a screen reader may announce each write. */
export function setText(id, text) {
  if (element(id).textContent !== String(text)) element(id).textContent = text;
}

/** Shows one step and moves the focus to it. */
export function showStep(step) {
  for (const id of Object.keys(STEPS)) element(id).hidden = id !== step;
  element(STEPS[step]).focus();
}

export function showError(message, field) {
  setText('error', message);
  setText('notice', '');
  for (const input of document.querySelectorAll('input')) {
    input.ariaInvalid = String(input === field);
  }
  field?.focus();
  field?.select();
}

/** Draws a challenge that was read `elapsed` seconds ago. */
export function showChallenge(challenge, elapsed) {
  const expiresIn = challenge.otpExpiresIn - elapsed;
  const resendIn = challenge.resendIn - elapsed;
  setText('address', challenge.email);
  setText('reference', challenge.reference);
  setText('otp-label', `${challenge.otpLength}-digit code`);
  element('otp').placeholder = '·'.repeat(challenge.otpLength);
  setText('delivery', DELIVERY[challenge.delivery]);
  setText('expiry', expiresIn > 0 ? asClock(expiresIn) : 'Expired');
  setText('attempts', challenge.attemptsRemaining);

  const canResend = challenge.resendsRemaining > 0;
  setText(
    'resend',
    canResend
      ? `Send a new code${resendIn > 0 ? ` in ${asClock(resendIn)}` : ''}`
      : 'No resends left',
  );
  // Not `disabled`, which would drop the keyboard's focus when the button is pressed.
  element('resend').ariaDisabled = String(!canResend || resendIn > 0);
}

function asClock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}
