// The inbox, the eavesdropper, the scanner and the stored row. A real app has none of these.
import { EmailVerificationClient } from './browser/index.js';

const EAVESDROPPER_DOMAIN = '@eavesdropper.example';
const POLL_MS = 1000;
const SCAN_MS = 1500;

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
  element('mail').srcdoc = mail.html.replace('</head>', '<base target="_blank"></head>');
  element('mail').hidden = element('eavesdropper').hidden = false;
  resetOthers();
  for (const button of element('mails').querySelectorAll('button')) {
    button.ariaCurrent = String(button.value === String(mail.id));
  }
}

function resetOthers() {
  element('interception').replaceChildren();
  element('scanner').hidden = true;
}

function create(tag, ...children) {
  const item = document.createElement(tag);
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
  element('mails').replaceChildren(...buttons.map((button) => create('li', button)));
  setText(
    'inbox-news',
    `${mails.length} email${mails.length === 1 ? '' : 's'} from the embedded SMTP server`,
  );
  if (mails[0]) select(mails[0]);
}

async function fetchRow() {
  const response = await fetch('demo/rows');
  showsRows = response.ok;
  if (!showsRows) return undefined;
  return (await response.json()).find(({ reference }) => selected.subject.includes(reference));
}

const shorten = (digest) => (digest ? `${digest.slice(0, 24)}…` : 'none');

function describe(row) {
  return {
    Address: row.email,
    Reference: row.reference,
    Status: `${row.status}, email ${row.delivery}`,
    'Attempts left': row.attemptsRemaining,
    'Token (SHA-256)': shorten(row.id),
    'Code (HMAC)': shorten(row.mails.at(-1)?.codeDigest),
    'Proof (HMAC)': row.proofUsed ? 'spent' : shorten(row.proofDigest),
  };
}

async function showRow() {
  const row = await fetchRow();
  element('database').hidden = !showsRows;
  const entries = Object.entries(row ? describe(row) : { Row: 'deleted' });
  if (element('row').textContent === entries.flat().join('')) return;
  element('row').replaceChildren(
    ...entries.flatMap(([name, value]) => [create('dt', name), create('dd', value)]),
  );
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

function report(attempt, outcome = '') {
  element('interception').append(create('li', `${attempt} `, create('b', outcome)));
}

const outcomeOf = (call) =>
  call.then(
    () => 'Accepted.',
    (error) => `Refused: ${error.errorCode}.`,
  );

element('intercept').addEventListener('click', async () => {
  const [otp] = /^\d+$/m.exec(selected.text);
  const eavesdropper = new EmailVerificationClient({ baseUrl: 'email-verification' });
  resetOthers();
  report(`They try ${otp} with no token.`, await outcomeOf(eavesdropper.verify(otp)));
  const ownToken = eavesdropper.request({ email: `${Date.now()}${EAVESDROPPER_DOMAIN}` });
  report(
    `They get a token of their own, and try ${otp} with that.`,
    await outcomeOf(ownToken.then(() => eavesdropper.verify(otp))),
  );
  report('Your own challenge has lost no attempt.');
});

element('scan').addEventListener('click', async () => {
  resetOthers();
  const before = await fetchRow();
  // A new frame, since a second visit would change only the fragment, and load nothing.
  const frame = Object.assign(element('scanner').cloneNode(), {
    src: /^http\S+/m.exec(selected.text)[0],
    hidden: false,
  });
  element('scanner').replaceWith(frame);
  report('It loads the link and runs the scripts, with no token.');
  await new Promise((resolve) =>
    frame.addEventListener('load', () => setTimeout(resolve, SCAN_MS)),
  );
  if (!before) return;
  const isSame = (await fetchRow())?.version === before.version;
  report(
    'The stored row is',
    isSame ? 'unchanged.' : 'different, through something else that you did.',
  );
});

// In the scanner's frame, the page shows only its element.
if (window === top) await poll();
else document.body.className = 'scanned';
