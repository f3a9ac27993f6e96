import type { Wording } from '../wording';

/** Model-translated. */
export const sv: Wording = {
  '*': {
    title: 'Din verifieringskod[ för {appName}]',
    instruction: 'Ange koden där du begärde den för att bekräfta din e-postadress.',
    expiry: 'Koden gäller i {duration}.',
    reference: 'Referens: {reference}',
    linkIntro: 'Eller fortsätt i webbläsaren där du begärde koden:',
    linkButton: 'Fortsätt',
    keepSecret: 'Dela inte koden med någon.',
    notYou:
      'Om du inte har begärt någon kod kan du bortse från det här mejlet. Utan koden händer ingenting.',
    actionTitle: 'Din kod för godkännande[ hos {appName}]',
    actionInstruction: 'Koden godkänner åtgärden nedan. Ange den bara om alla uppgifter stämmer.',
    actionNotYou:
      'Om du inte har begärt det här ska du inte ange koden. Någon annan kan vara inloggad på ditt konto, så skydda kontot direkt och kontakta supporten.',
    accountExistsTitle: 'Du har redan ett konto[ hos {appName}]',
    accountExists:
      'Någon har begärt en kod för den här adressen, men den har redan ett konto. Logga in, eller återställ lösenordet om du har glömt det.',
    noAccountTitle: 'Inget konto[ hos {appName}] använder den här adressen',
    noAccount:
      'Någon har begärt en kod för den här adressen, men den har inget konto. Du kanske registrerade dig med en annan adress.',
    noticeNotYou: 'Om det inte var du kan du bortse från det här mejlet. Ingenting har ändrats.',
    passwordChangedTitle: 'Ditt lösenord[ för {appName}] har ändrats',
    passwordChanged:
      'Lösenordet till ditt konto[ hos {appName}] har ändrats. Om det var du behöver du inte göra något mer.',
    passwordChangedNotYou:
      'Om det inte var du kan någon annan ha tillgång till ditt konto. Återställ lösenordet direkt och kontakta supporten.',
    emailChangedTitle: 'Din e-postadress[ hos {appName}] har ändrats',
    emailChanged:
      'Ditt konto[ hos {appName}] använder nu {newEmail} i stället för den här adressen. Om det var du behöver du inte göra något mer.',
    emailChangedNotYou:
      'Om det inte var du kan någon annan ha tillgång till ditt konto. Kontakta supporten direkt för att få tillbaka kontot.',
    helpButton: 'Få hjälp',
    invitationTitle: 'Inbjudan [till {appName} ]från {invitedBy}',
    invitation:
      '{invitedBy} har bjudit in dig[ till {appName}]. Öppna inbjudan för att läsa mer och välja om du vill tacka ja.',
    invitationButton: 'Visa inbjudan',
    invitationUnexpected:
      'Om du inte känner avsändaren kan du bortse från det här mejlet. Ingenting händer om du inte tackar ja.',
  },
  'sign-up': {
    title: 'Din registreringskod[ för {appName}]',
    instruction: 'Ange koden för att skapa ett konto med den här e-postadressen.',
  },
  'change-email': {
    title: 'Bekräfta din nya e-postadress[ hos {appName}]',
    instruction: 'Ange koden för att göra den här adressen till kontots nya e-postadress.',
  },
  'reset-password': {
    title: 'Din kod för att återställa lösenordet[ hos {appName}]',
    instruction:
      'Ange koden för att välja ett nytt lösenord. Den du ger koden till kan ta över ditt konto.',
  },
  'sign-in': {
    title: 'Din inloggningskod[ för {appName}]',
    instruction: 'Ange koden för att logga in. Den du ger koden till kan logga in på ditt konto.',
  },
};
