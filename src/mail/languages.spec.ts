import { formatDuration } from './duration';
import { chooseLocale } from './languages';

it.each([
  ['ko', 'ko', 'ko'],
  ['PT_br', 'pt', 'pt-BR'],
  ['zh-Hans-CN', 'zh', 'zh-Hans-CN'],
  ['it, fr;q=0.5, ja; q=0.8', 'ja', 'it'],
  ['fr;q=0, *', 'de', 'de'],
  [',es', 'es', 'es'],
  ['constructor', 'de', 'de'],
  ['../../etc\r\n<b>', 'de', 'de'],
  [undefined, 'de', 'de'],
])(
  'reads %j as %s for the built-in mail, and as %s for a template',
  (preferences, builtIn, own) => {
    expect(chooseLocale(preferences, { defaultLocale: 'de' })).toBe(builtIn);
    expect(chooseLocale(preferences, { defaultLocale: 'de', render: jest.fn() })).toBe(own);
  },
);

it.each([
  [1, '1 second'],
  [90, '90 seconds'],
  [60, '1 minute'],
  [179, '2 minutes'],
  [5400, '90 minutes'],
  [7200, '2 hours'],
])('gives %i seconds as %s', (seconds, text) => {
  expect(formatDuration(seconds, 'en')).toBe(text);
});
