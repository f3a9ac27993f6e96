import type { Wording } from '../wording';

/** Model-translated. */
export const nb: Wording = {
  '*': {
    title: 'Bekreftelseskoden din[ for {appName}]',
    instruction: 'Skriv inn koden der du ba om den, for å bekrefte e-postadressen din.',
    expiry: 'Koden er gyldig i {duration}.',
    reference: 'Referanse: {reference}',
    linkIntro: 'Eller fortsett i nettleseren der du ba om koden:',
    linkButton: 'Fortsett',
    keepSecret: 'Ikke del koden med noen.',
    notYou:
      'Hvis du ikke har bedt om en kode, kan du se bort fra denne e-posten. Ingenting skjer uten koden.',
    actionTitle: 'Godkjenningskoden din[ for {appName}]',
    actionInstruction:
      'Koden godkjenner handlingen nedenfor. Skriv den bare inn hvis alle opplysningene stemmer.',
    actionNotYou:
      'Hvis du ikke har bedt om dette, må du ikke skrive inn koden. Noen andre kan være logget inn på kontoen din, så sikre kontoen nå og kontakt kundestøtte.',
    accountExistsTitle: 'Du har allerede en konto[ hos {appName}]',
    accountExists:
      'Noen har bedt om en kode for denne adressen, men den har allerede en konto. Logg inn, eller tilbakestill passordet hvis du har glemt det.',
    noAccountTitle: 'Ingen konto[ hos {appName}] bruker denne adressen',
    noAccount:
      'Noen har bedt om en kode for denne adressen, men den har ingen konto. Kanskje du registrerte deg med en annen adresse.',
    noticeNotYou: 'Hvis det ikke var deg, kan du se bort fra denne e-posten. Ingenting er endret.',
    passwordChangedTitle: 'Passordet ditt[ hos {appName}] er endret',
    passwordChanged:
      'Passordet til kontoen din[ hos {appName}] er endret. Hvis det var deg, trenger du ikke gjøre noe mer.',
    passwordChangedNotYou:
      'Hvis det ikke var deg, kan noen andre ha tilgang til kontoen din. Tilbakestill passordet nå og kontakt kundestøtte.',
    emailChangedTitle: 'E-postadressen din[ hos {appName}] er endret',
    emailChanged:
      'Kontoen din[ hos {appName}] bruker nå {newEmail} i stedet for denne adressen. Hvis det var deg, trenger du ikke gjøre noe mer.',
    emailChangedNotYou:
      'Hvis det ikke var deg, kan noen andre ha tilgang til kontoen din. Kontakt kundestøtte nå for å få kontoen tilbake.',
    helpButton: 'Få hjelp',
    invitationTitle: 'Invitasjon [til {appName} ]fra {invitedBy}',
    invitation:
      '{invitedBy} har invitert deg[ til {appName}]. Åpne invitasjonen for å lese mer og velge om du vil takke ja.',
    invitationButton: 'Se invitasjonen',
    invitationUnexpected:
      'Hvis du ikke kjenner avsenderen, kan du se bort fra denne e-posten. Ingenting skjer med mindre du takker ja.',
  },
  'sign-up': {
    title: 'Registreringskoden din[ for {appName}]',
    instruction: 'Skriv inn koden for å opprette en konto med denne e-postadressen.',
  },
  'change-email': {
    title: 'Bekreft den nye e-postadressen din[ hos {appName}]',
    instruction: 'Skriv inn koden for å gjøre denne adressen til kontoens nye e-postadresse.',
  },
  'reset-password': {
    title: 'Koden din for å tilbakestille passordet[ hos {appName}]',
    instruction:
      'Skriv inn koden for å velge et nytt passord. Den du gir koden til, kan ta over kontoen din.',
  },
  'sign-in': {
    title: 'Innloggingskoden din[ for {appName}]',
    instruction:
      'Skriv inn koden for å logge inn. Den du gir koden til, kan logge inn på kontoen din.',
  },
};
