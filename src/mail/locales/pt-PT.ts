import type { Wording } from '../wording';

/** Model-translated. */
export const ptPT: Wording = {
  '*': {
    title: '[{appName}: ]O seu código de verificação',
    instruction: 'Introduza este código onde o pediu para confirmar o seu endereço de e-mail.',
    expiry: 'O código expira dentro de {duration}.',
    reference: 'Referência: {reference}',
    linkIntro: 'Ou continue no navegador onde pediu o código:',
    linkButton: 'Continuar',
    keepSecret: 'Não partilhe este código com ninguém.',
    notYou: 'Se não o pediu, ignore este e-mail. Sem o código, nada acontece.',
    actionTitle: '[{appName}: ]O seu código de aprovação',
    actionInstruction:
      'Este código aprova a ação abaixo. Introduza-o apenas se todos os dados estiverem corretos.',
    actionNotYou:
      'Se não fez este pedido, não introduza o código. Outra pessoa pode ter sessão iniciada na sua conta, por isso proteja-a já e contacte o apoio ao cliente.',
    accountExistsTitle: '[{appName}: ]Já tem uma conta',
    accountExists:
      'Alguém pediu um código para este endereço, mas já existe uma conta associada. Inicie sessão ou, caso se tenha esquecido da palavra-passe, reponha-a.',
    noAccountTitle: '[{appName}: ]Nenhuma conta utiliza este endereço',
    noAccount:
      'Alguém pediu um código para este endereço, mas não existe nenhuma conta associada. Poderá ter-se registado com outro endereço.',
    noticeNotYou: 'Se não fez este pedido, ignore este e-mail. Nada foi alterado.',
    passwordChangedTitle: '[{appName}: ]A sua palavra-passe foi alterada',
    passwordChanged:
      'A palavra-passe da sua conta[ {appName}] foi alterada. Se fez esta alteração, não precisa de fazer mais nada.',
    passwordChangedNotYou:
      'Se não fez esta alteração, outra pessoa pode ter acesso à sua conta. Reponha já a palavra-passe e contacte o apoio ao cliente.',
    emailChangedTitle: '[{appName}: ]O seu endereço de e-mail foi alterado',
    emailChanged:
      'A sua conta[ {appName}] usa agora {newEmail} em vez deste endereço. Se fez esta alteração, não precisa de fazer mais nada.',
    emailChangedNotYou:
      'Se não fez esta alteração, outra pessoa pode ter acesso à sua conta. Contacte já o apoio ao cliente para a recuperar.',
    helpButton: 'Obter ajuda',
    invitationTitle: '[{appName}: ]Convite de {invitedBy}',
    invitation:
      '{invitedBy} enviou-lhe um convite[ para aderir a {appName}]. Abra-o para ver os detalhes e decidir se quer aceitar.',
    invitationButton: 'Ver convite',
    invitationUnexpected:
      'Se não conhece quem o enviou, pode ignorar este e-mail. Nada acontece se não aceitar.',
  },
  'sign-up': {
    title: '[{appName}: ]O seu código de registo',
    instruction: 'Introduza este código para criar uma conta com este endereço de e-mail.',
  },
  'change-email': {
    title: '[{appName}: ]Confirme o seu novo e-mail',
    instruction:
      'Introduza este código para que este passe a ser o endereço de e-mail da sua conta.',
  },
  'reset-password': {
    title: '[{appName}: ]O seu código para repor a palavra-passe',
    instruction:
      'Introduza este código para definir uma nova palavra-passe. Se o der a alguém, essa pessoa poderá ficar com a sua conta.',
  },
  'sign-in': {
    title: '[{appName}: ]O seu código para iniciar sessão',
    instruction:
      'Introduza este código para iniciar sessão. Se o der a alguém, essa pessoa poderá entrar na sua conta.',
  },
};
