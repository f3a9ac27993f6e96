import type { Wording } from '../wording';

/** Model-translated. */
export const da: Wording = {
  '*': {
    title: 'Din bekræftelseskode[ til {appName}]',
    instruction: 'Indtast koden der, hvor du bad om den, for at bekræfte din mailadresse.',
    expiry: 'Koden gælder i {duration}.',
    reference: 'Reference: {reference}',
    linkIntro: 'Eller fortsæt i den browser, hvor du bad om koden:',
    linkButton: 'Fortsæt',
    keepSecret: 'Del ikke koden med nogen.',
    notYou:
      'Hvis du ikke har bedt om en kode, kan du se bort fra denne mail. Der sker intet uden koden.',
    actionTitle: 'Din godkendelseskode[ til {appName}]',
    actionInstruction:
      'Koden godkender handlingen nedenfor. Indtast den kun, hvis alle oplysninger er korrekte.',
    actionNotYou:
      'Hvis du ikke har bedt om dette, må du ikke indtaste koden. En anden kan være logget ind på din konto, så beskyt kontoen med det samme, og kontakt support.',
    accountExistsTitle: 'Du har allerede en konto[ hos {appName}]',
    accountExists:
      'Nogen har bedt om en kode til denne adresse, men den har allerede en konto. Log ind, eller nulstil din adgangskode, hvis du har glemt den.',
    noAccountTitle: 'Ingen konto[ hos {appName}] bruger denne adresse',
    noAccount:
      'Nogen har bedt om en kode til denne adresse, men den har ingen konto. Du har måske oprettet dig med en anden adresse.',
    noticeNotYou: 'Hvis det ikke var dig, kan du se bort fra denne mail. Intet er ændret.',
    passwordChangedTitle: 'Din adgangskode[ til {appName}] er blevet ændret',
    passwordChanged:
      'Adgangskoden til din konto[ hos {appName}] er blevet ændret. Hvis det var dig, behøver du ikke gøre mere.',
    passwordChangedNotYou:
      'Hvis det ikke var dig, kan en anden have adgang til din konto. Nulstil din adgangskode med det samme, og kontakt support.',
    emailChangedTitle: 'Din mailadresse[ hos {appName}] er blevet ændret',
    emailChanged:
      'Din konto[ hos {appName}] bruger nu {newEmail} i stedet for denne adresse. Hvis det var dig, behøver du ikke gøre mere.',
    emailChangedNotYou:
      'Hvis det ikke var dig, kan en anden have adgang til din konto. Kontakt support med det samme for at få kontoen tilbage.',
    helpButton: 'Få hjælp',
    invitationTitle: 'Invitation [til {appName} ]fra {invitedBy}',
    invitation:
      '{invitedBy} har inviteret dig[ til {appName}]. Åbn invitationen for at læse mere og vælge, om du vil sige ja.',
    invitationButton: 'Se invitationen',
    invitationUnexpected:
      'Hvis du ikke kender afsenderen, kan du se bort fra denne mail. Der sker intet, medmindre du siger ja.',
  },
  'sign-up': {
    title: 'Din kode til oprettelse[ hos {appName}]',
    instruction: 'Indtast koden for at oprette en konto med denne mailadresse.',
  },
  'change-email': {
    title: 'Bekræft din nye mailadresse[ hos {appName}]',
    instruction: 'Indtast koden for at gøre denne adresse til din kontos nye mailadresse.',
  },
  'reset-password': {
    title: 'Din kode til nulstilling af adgangskode[ hos {appName}]',
    instruction:
      'Indtast koden for at vælge en ny adgangskode. Den, du giver koden til, kan overtage din konto.',
  },
  'sign-in': {
    title: 'Din kode til at logge ind[ hos {appName}]',
    instruction:
      'Indtast koden for at logge ind. Den, du giver koden til, kan logge ind på din konto.',
  },
};
