import type { Wording } from './wording';

/** Model-translated. */
export const es: Wording = {
  title: (appName) =>
    appName ? `Tu código de verificación de ${appName}` : 'Tu código de verificación',
  instruction: 'Introduce este código donde lo solicitaste para confirmar tu dirección de correo.',
  expiry: (duration) => `Caduca en ${duration}.`,
  reference: (reference) => `Referencia: ${reference}`,
  keepSecret: 'No compartas este código con nadie.',
  notYou: 'Si no lo solicitaste, ignora este correo. Sin el código no ocurrirá nada.',
};
