import type { Wording } from '../wording';

/** Model-translated. */
export const fr: Wording = {
  '*': {
    title: 'Votre code de vérification[ {appName}]',
    instruction: 'Saisissez ce code là où vous l’avez demandé pour confirmer votre adresse e-mail.',
    expiry: 'Il expire dans {duration}.',
    reference: 'Référence\u00A0: {reference}',
    linkIntro: 'Ou continuez dans le navigateur où vous avez demandé le code\u00A0:',
    linkButton: 'Continuer',
    keepSecret: 'Ne communiquez ce code à personne.',
    notYou: 'Si vous ne l’avez pas demandé, ignorez cet e-mail. Rien ne se passera sans le code.',
    actionTitle: 'Votre code d’autorisation[ {appName}]',
    actionInstruction:
      'Ce code autorise l’action ci-dessous. Ne le saisissez que si toutes les informations sont exactes.',
    actionNotYou:
      'Si vous n’êtes pas à l’origine de cette demande, ne saisissez pas le code. Quelqu’un d’autre est peut-être connecté à votre compte. Sécurisez-le dès maintenant et contactez l’assistance.',
    accountExistsTitle: 'Vous avez déjà un compte[ {appName}]',
    accountExists:
      'Un code a été demandé pour cette adresse, mais elle est déjà associée à un compte. Connectez-vous, ou réinitialisez votre mot de passe si vous l’avez oublié.',
    noAccountTitle: 'Aucun compte[ {appName}] n’utilise cette adresse',
    noAccount:
      'Un code a été demandé pour cette adresse, mais elle n’est associée à aucun compte. Vous avez peut-être créé le vôtre avec une autre adresse.',
    noticeNotYou:
      'Si vous n’êtes pas à l’origine de cette demande, ignorez cet e-mail. Rien n’a été modifié.',
    passwordChangedTitle: 'Votre mot de passe[ {appName}] a été modifié',
    passwordChanged:
      'Le mot de passe de votre compte[ {appName}] a été modifié. Si vous êtes à l’origine de ce changement, vous n’avez rien d’autre à faire.',
    passwordChangedNotYou:
      'Si vous n’êtes pas à l’origine de ce changement, quelqu’un d’autre a peut-être accès à votre compte. Réinitialisez votre mot de passe dès maintenant et contactez l’assistance.',
    emailChangedTitle: 'Votre adresse e-mail[ {appName}] a été modifiée',
    emailChanged:
      'Votre compte[ {appName}] utilise désormais {newEmail} à la place de cette adresse. Si vous êtes à l’origine de ce changement, vous n’avez rien d’autre à faire.',
    emailChangedNotYou:
      'Si vous n’êtes pas à l’origine de ce changement, quelqu’un d’autre a peut-être accès à votre compte. Contactez l’assistance dès maintenant pour le récupérer.',
    helpButton: 'Obtenir de l’aide',
    invitationTitle: 'Invitation [à rejoindre {appName} ]de la part de {invitedBy}',
    invitation:
      '{invitedBy} vous a envoyé une invitation[ à rejoindre {appName}]. Ouvrez-la pour en savoir plus et décider si vous l’acceptez.',
    invitationButton: 'Voir l’invitation',
    invitationUnexpected:
      'Si vous ne connaissez pas cette personne, vous pouvez ignorer cet e-mail. Rien ne se passe sans votre accord.',
  },
  'sign-up': {
    title: 'Votre code d’inscription[ {appName}]',
    instruction: 'Saisissez ce code pour créer un compte avec cette adresse e-mail.',
  },
  'change-email': {
    title: 'Confirmez votre nouvelle adresse e-mail[ sur {appName}]',
    instruction: 'Saisissez ce code pour que cette adresse devienne celle de votre compte.',
  },
  'reset-password': {
    title: 'Votre code de réinitialisation du mot de passe[ {appName}]',
    instruction:
      'Saisissez ce code pour choisir un nouveau mot de passe. Toute personne à qui vous le donnez peut prendre le contrôle de votre compte.',
  },
  'sign-in': {
    title: 'Votre code de connexion[ {appName}]',
    instruction:
      'Saisissez ce code pour vous connecter. Toute personne à qui vous le donnez peut se connecter à votre compte.',
  },
};
