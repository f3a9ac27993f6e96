import { mailboxName } from './mailbox-name';

// A mailbox's stored id is a digest of this name.
it.each([
  ['ann@example.com', 'ann@example.com'],
  ['ann+shop+2@example.com', 'ann@example.com'],
  ['a.nn@example.com', 'a.nn@example.com'],
  ['+ann@example.com', '+ann@example.com'],
  ['+ann+shop@example.com', '+ann@example.com'],
  ['a.n.n@gmail.com', 'ann@gmail.com'],
  ['a.nn+x@googlemail.com', 'ann@gmail.com'],
  ['a.nn@mail.gmail.com', 'a.nn@mail.gmail.com'],
])('counts %s as %s', (email, name) => {
  expect(mailboxName(email)).toBe(name);
});
