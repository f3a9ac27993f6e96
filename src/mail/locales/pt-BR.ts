import type { Wording } from '../wording';

/** Model-translated. */
export const ptBR: Wording = {
  '*': {
    title: '[{appName}: ]Seu código de verificação',
    instruction: 'Digite este código onde você o solicitou para confirmar seu endereço de e-mail.',
    expiry: 'Ele expira em {duration}.',
    reference: 'Referência: {reference}',
    linkIntro: 'Ou continue no navegador em que você solicitou o código:',
    linkButton: 'Continuar',
    keepSecret: 'Não compartilhe este código com ninguém.',
    notYou: 'Se você não o solicitou, ignore este e-mail. Nada acontece sem o código.',
    actionTitle: '[{appName}: ]Seu código de aprovação',
    actionInstruction:
      'Este código aprova a ação abaixo. Digite-o somente se todos os dados estiverem corretos.',
    actionNotYou:
      'Se você não fez esta solicitação, não digite o código. Outra pessoa pode ter entrado na sua conta, então proteja a conta agora e fale com o suporte.',
    accountExistsTitle: '[{appName}: ]Você já tem uma conta',
    accountExists:
      'Alguém pediu um código para este e-mail, mas ele já está cadastrado. Entre na sua conta ou, se esqueceu a senha, redefina-a.',
    noAccountTitle: '[{appName}: ]Nenhuma conta usa este e-mail',
    noAccount:
      'Alguém pediu um código para este e-mail, mas ele não está cadastrado. Talvez você tenha se cadastrado com outro endereço.',
    noticeNotYou: 'Se não foi você, ignore este e-mail. Nada foi alterado.',
    passwordChangedTitle: '[{appName}: ]Sua senha foi alterada',
    passwordChanged:
      'A senha da sua conta[ {appName}] foi alterada. Se foi você, não é preciso fazer mais nada.',
    passwordChangedNotYou:
      'Se não foi você, outra pessoa pode ter acesso à sua conta. Redefina sua senha agora e fale com o suporte.',
    emailChangedTitle: '[{appName}: ]Seu e-mail foi alterado',
    emailChanged:
      'Sua conta[ {appName}] agora usa {newEmail} em vez deste endereço. Se foi você, não é preciso fazer mais nada.',
    emailChangedNotYou:
      'Se não foi você, outra pessoa pode ter acesso à sua conta. Fale com o suporte agora para recuperar a conta.',
    helpButton: 'Obter ajuda',
    invitationTitle: '[{appName}: ]Convite de {invitedBy}',
    invitation:
      '{invitedBy} convidou você para participar[ de {appName}]. Abra o convite para ver os detalhes e decidir se quer aceitar.',
    invitationButton: 'Ver convite',
    invitationUnexpected:
      'Se você não conhece quem enviou, pode ignorar este e-mail. Nada acontece se você não aceitar.',
  },
  'sign-up': {
    title: '[{appName}: ]Seu código de cadastro',
    instruction: 'Digite este código para criar uma conta com este e-mail.',
  },
  'change-email': {
    title: '[{appName}: ]Confirme seu novo e-mail',
    instruction: 'Digite este código para que este passe a ser o e-mail da sua conta.',
  },
  'reset-password': {
    title: '[{appName}: ]Seu código para redefinir a senha',
    instruction:
      'Digite este código para criar uma nova senha. Quem receber este código de você poderá assumir sua conta.',
  },
  'sign-in': {
    title: '[{appName}: ]Seu código para entrar na conta',
    instruction:
      'Digite este código para entrar. Quem receber este código de você poderá entrar na sua conta.',
  },
};
