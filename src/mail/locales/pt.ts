import type { Wording } from './wording';

/** Model-translated. */
export const pt: Wording = {
  title: (appName) =>
    appName ? `Seu código de verificação de ${appName}` : 'Seu código de verificação',
  instruction: 'Digite este código onde você o solicitou para confirmar seu endereço de e-mail.',
  expiry: (duration) => `Ele expira em ${duration}.`,
  reference: (reference) => `Referência: ${reference}`,
  keepSecret: 'Não compartilhe este código com ninguém.',
  notYou: 'Se você não o solicitou, ignore este e-mail. Nada acontece sem o código.',
};
