import type { Wording } from './wording';

/** Model-translated. */
export const fr: Wording = {
  title: (appName) =>
    appName ? `Votre code de vérification ${appName}` : 'Votre code de vérification',
  instruction: 'Saisissez ce code là où vous l’avez demandé pour confirmer votre adresse e-mail.',
  expiry: (duration) => `Il expire dans ${duration}.`,
  reference: (reference) => `Référence\u00A0: ${reference}`,
  keepSecret: 'Ne communiquez ce code à personne.',
  notYou: 'Si vous ne l’avez pas demandé, ignorez cet e-mail. Rien ne se passera sans le code.',
};
