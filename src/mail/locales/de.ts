import type { Wording } from './wording';

/** Model-translated. */
export const de: Wording = {
  title: (appName) => (appName ? `Ihr Bestätigungscode für ${appName}` : 'Ihr Bestätigungscode'),
  instruction:
    'Geben Sie diesen Code dort ein, wo Sie ihn angefordert haben, um Ihre E-Mail-Adresse zu bestätigen.',
  expiry: (duration) => `Er läuft in ${duration} ab.`,
  reference: (reference) => `Referenz: ${reference}`,
  keepSecret: 'Geben Sie diesen Code an niemanden weiter.',
  notYou:
    'Wenn Sie ihn nicht angefordert haben, ignorieren Sie diese E-Mail. Ohne den Code passiert nichts.',
};
