// Shows the embedded mail server's emails beside the page. With a real server it does nothing.

function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function draw({ to, subject, text }, index) {
  const parts = text
    .trim()
    .split(/(https?:\/\/\S+)/)
    .map((part) =>
      part.startsWith(`${location.origin}/`)
        ? create('a', { href: part, target: '_blank' }, part)
        : part,
    );
  const summary = create('summary', {}, subject, create('small', {}, `To ${to}`));
  return create('details', { open: index === 0 }, summary, create('p', {}, ...parts));
}

const inbox = create('aside');
let newestId = null;

async function refresh() {
  const response = await fetch('/demo/inbox');
  if (!response.ok) return;
  const mails = await response.json();
  setTimeout(refresh, 1000);
  if (mails[0]?.id === newestId) return;
  newestId = mails[0]?.id;
  const hint = 'Every email appears here, and goes nowhere else.';
  inbox.replaceChildren(create('h2', {}, 'Inbox'), create('p', {}, hint), ...mails.map(draw));
  document.body.append(inbox);
}

await refresh();
