// The inbox, the eavesdropper and the stored row. A real app has none of these.
import { EmailVerificationClient } from './browser/index.js';

const EAVESDROPPER_DOMAIN = '@eavesdropper.example';
const POLL_MS = 1000;

let selected;
let newestId;
let showsRows = true;

const element = (id) => document.getElementById(id);

// As textContent, so that what a person typed stays text; and only on a change, which a screen reader announces.
function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function select(mail) {
  selected = mail;
  element('mail').srcdoc = mail.html;
  element('mail').hidden = element('eavesdropper').hidden = false;
  element('interception').replaceChildren();
  for (const button of element('mails').querySelectorAll('button')) {
    button.ariaCurrent = String(button.value === String(mail.id));
  }
}

function listItem(...children) {
  const item = document.createElement('li');
  item.append(...children);
  return item;
}

function showMails(mails) {
  if (mails[0]?.id === newestId) return;
  newestId = mails[0]?.id;
  const buttons = mails.map((mail) =>
    Object.assign(document.createElement('button'), {
      value: mail.id,
      textContent: `${mail.subject} to ${mail.to}`,
      onclick: () => select(mail),
    }),
  );
  element('mails').replaceChildren(...buttons.map((button) => listItem(button)));
  setText(
    'inbox-news',
    `${mails.length} mail${mails.length === 1 ? '' : 's'} from the embedded SMTP server`,
  );
  if (mails[0]) select(mails[0]);
}

async function showRow() {
  const response = await fetch('demo/rows');
  showsRows = response.ok;
  if (!showsRows) return;
  const row = (await response.json()).find(({ reference }) =>
    selected.subject.includes(`: ${reference}`),
  );
  element('database').hidden = false;
  if (!row) return setText('row', 'The row has been deleted.');
  // The digests come first, since they are what a visitor is here to see.
  const { id, mails, proofDigest, ...rest } = row;
  const lines = Object.entries({ id, mails, proofDigest, ...rest }).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  setText('row', lines.join('\n'));
}

async function poll() {
  try {
    const response = await fetch('demo/inbox');
    if (response.status === 404) return;
    element('inbox').hidden = false;
    showMails((await response.json()).filter(({ to }) => !to.endsWith(EAVESDROPPER_DOMAIN)));
    if (selected && showsRows) await showRow();
  } catch {
    setText('inbox-news', 'The server cannot be reached.');
  }
  setTimeout(poll, POLL_MS);
}

async function report(attempt, action) {
  const textContent = await action().then(
    () => 'Accepted.',
    (error) => `Refused: ${error.errorCode}.`,
  );
  element('interception').append(
    listItem(`${attempt} `, Object.assign(document.createElement('b'), { textContent })),
  );
}

element('intercept').addEventListener('click', async () => {
  const [otp] = /^\d+$/m.exec(selected.text);
  const eavesdropper = new EmailVerificationClient({ baseUrl: 'email-verification' });
  element('interception').replaceChildren();
  await report(`They try ${otp} with no token.`, () => eavesdropper.verify(otp));
  await report(`They get a token of their own, and try ${otp} with that.`, async () => {
    await eavesdropper.request({ email: `${Date.now()}${EAVESDROPPER_DOMAIN}` });
    await eavesdropper.verify(otp);
  });
  element('interception').append(listItem('Your own challenge has lost no attempt.'));
});

await poll();
