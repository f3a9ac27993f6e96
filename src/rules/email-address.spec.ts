import { errorCodeOf } from '../../test/support/rules';
import { normalizeEmail } from './email-address';

const LONGEST = `${'a'.repeat(64)}@${'b'.repeat(63)}.${'c'.repeat(63)}.${'d'.repeat(57)}.com`;

it.each([
  ['ann@example.com', 'ann@example.com'],
  ['  Ann@Example.COM \n', 'ann@example.com'],
  ['\u200bann@example.com\u00a0', 'ann@example.com'],
  ['\ufeff \u202aa\ufeffnn@example.com\u202c \u200e', 'ann@example.com'],
  ['ann@exam\u00adple.com', 'ann@example.com'],
  ['ann@exam\u200dple\u200e.com', 'ann@example.com'],
  ['ａｎｎ＠ｅｘａｍｐｌｅ．ｃｏｍ', 'ann@example.com'],
  ['ann@example。com。', 'ann@example.com'],
  ['ann@example.com.', 'ann@example.com'],
  ['ann+shop@example.com', 'ann+shop@example.com'],
  ["o'neil@example.com", "o'neil@example.com"],
  ['o’neil@example.com', "o'neil@example.com"],
  ['ann@bücher.example', 'ann@xn--bcher-kva.example'],
  ['ann@straße.example', 'ann@xn--strae-oqa.example'],
  ['ann@пример.рф', 'ann@xn--e1afmkfd.xn--p1ai'],
  ['길동@example.com', '길동@example.com'],
  ['Jose\u0301@example.com', 'jos\u00e9@example.com'],
  [`${'a'.repeat(64)}@example.com`, `${'a'.repeat(64)}@example.com`],
  ['J\u030cs@example.com', '\u01f0s@example.com'],
  ['ann%bob@example.com', 'ann%bob@example.com'],
  ['ann!bob@example.com', 'ann!bob@example.com'],
  ['a@b.co', 'a@b.co'],
  [LONGEST, LONGEST],
])('reads %j as %s', (typed, address) => {
  expect(normalizeEmail(typed)).toBe(address);
});

it.each([
  ['', 'is empty'],
  [' \u200b ', 'is empty'],
  ['ann', 'has no @'],
  ['a', 'has no @'],
  ['ann@example.c', 'top-level domain'],
  ['ann@mail.example.1a', 'top-level domain'],
  ['ann@example-.com', 'no valid domain'],
  [`ann@${'a'.repeat(64)}.com`, 'no valid domain'],
  ['=?utf-8?b?Ym9i?=@example.com', 'encoding'],
  [`${LONGEST}m`, 'over 254 bytes'],
  ['@example.com', 'nothing before'],
  ['ann@', 'nothing after'],
  ['ann@@example.com', 'more than one @'],
  ['ann@example', 'top-level domain'],
  ['ann@192.0.2.1', 'top-level domain'],
  ['ann@[192.0.2.1]', 'domains cannot have'],
  ['ann@example.com/bob.example', 'domains cannot have'],
  ['ann@exam%70le.com', 'domains cannot have'],
  ['ann@example.com／x', 'no valid domain'],
  ['ann@example..com', 'no valid domain'],
  ['ann@-example.com', 'no valid domain'],
  ['ann@example,com', 'comma'],
  ['ann lee@example.com', 'space'],
  ['ann..lee@example.com', 'misplaced dot'],
  ['mailto:ann@example.com', 'addresses cannot have'],
  ['ann(comment)@example.com', 'addresses cannot have'],
  ['ann，bob@example.com', 'addresses cannot have'],
  ['Ann <ann@example.com>', 'without a name'],
  ['ann@example.com, bob@example.com', 'one address'],
  ['ann,bob@example.com', 'comma'],
  ['"ann@one.example x"@two.example', 'quotation marks'],
  ['bob%other.example@example.com', 'routing'],
  ['other.example!bob@example.com', 'routing'],
  ['=?x?q?bob=40other=2eexample=3e?=@example.com', 'encoding'],
  ['ann@example.com\r\nBcc: bob@example.com', 'line break'],
  ['\ud800@example.com', 'broken character'],
  [`${'a'.repeat(65)}@example.com`, 'over 64 bytes'],
  [`${'길'.repeat(22)}@example.com`, 'over 64 bytes'],
  [`ann@${'a'.repeat(60).concat('.').repeat(5)}com`, 'over 254 bytes'],
  [`${' '.repeat(1024)}ann@example.com`, 'over 1024 characters'],
  [undefined, 'is missing'],
])('refuses %j: %s', (typed, cause) => {
  expect(errorCodeOf(() => normalizeEmail(typed))).toBe('email_invalid');
  expect(() => normalizeEmail(typed)).toThrow(cause);
});
