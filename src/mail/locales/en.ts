import type { Wording } from './wording';

export const en: Wording = {
  title: (appName) => (appName ? `Your ${appName} verification code` : 'Your verification code'),
  instruction: 'Enter this code where you asked for it, to confirm your email address.',
  expiry: (duration) => `It expires in ${duration}.`,
  reference: (reference) => `Reference: ${reference}`,
  keepSecret: 'Do not share this code with anyone.',
  notYou: 'If you did not ask for it, ignore this email. Nothing happens without the code.',
};
