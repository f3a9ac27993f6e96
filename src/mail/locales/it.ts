import type { Wording } from '../wording';

/** Model-translated. */
export const it: Wording = {
  '*': {
    title: 'Il tuo codice di verifica[ {appName}]',
    instruction:
      'Inserisci questo codice dove lo hai richiesto per confermare il tuo indirizzo email.',
    expiry: 'Scade tra {duration}.',
    reference: 'Riferimento: {reference}',
    linkIntro: 'Oppure continua nel browser in cui hai richiesto il codice:',
    linkButton: 'Continua',
    keepSecret: 'Non condividere questo codice con nessuno.',
    notYou: 'Se non lo hai richiesto tu, ignora questa email. Senza il codice non succede nulla.',
    actionTitle: 'Il tuo codice di autorizzazione[ {appName}]',
    actionInstruction:
      'Questo codice autorizza l’operazione qui sotto. Inseriscilo solo se tutti i dati sono corretti.',
    actionNotYou:
      'Se non l’hai richiesta tu, non inserire il codice. Qualcun altro potrebbe aver effettuato l’accesso al tuo account: proteggilo subito e contatta l’assistenza.',
    accountExistsTitle: 'Hai già un account[ {appName}]',
    accountExists:
      'È stato richiesto un codice per questo indirizzo, che però è già associato a un account. Accedi oppure, se hai dimenticato la password, reimpostala.',
    noAccountTitle: 'Nessun account[ {appName}] usa questo indirizzo',
    noAccount:
      'È stato richiesto un codice per questo indirizzo, che però non è associato ad alcun account. Forse hai usato un altro indirizzo per registrarti.',
    noticeNotYou: 'Se la richiesta non è tua, ignora questa email. Non è stato modificato nulla.',
    passwordChangedTitle: 'La tua password[ di {appName}] è stata modificata',
    passwordChanged:
      'La password del tuo account[ {appName}] è stata modificata. Se la modifica è tua, non devi fare altro.',
    passwordChangedNotYou:
      'Se la modifica non è tua, qualcun altro potrebbe avere accesso al tuo account. Reimposta subito la password e contatta l’assistenza.',
    emailChangedTitle: 'Il tuo indirizzo email[ su {appName}] è stato modificato',
    emailChanged:
      'Il tuo account[ {appName}] ora usa {newEmail} al posto di questo indirizzo. Se la modifica è tua, non devi fare altro.',
    emailChangedNotYou:
      'Se la modifica non è tua, qualcun altro potrebbe avere accesso al tuo account. Contatta subito l’assistenza per recuperarlo.',
    helpButton: 'Chiedi assistenza',
    invitationTitle: 'Invito [su {appName} ]da {invitedBy}',
    invitation:
      '{invitedBy} ti invita a partecipare[ a {appName}]. Apri l’invito per vedere i dettagli e decidere se accettarlo.',
    invitationButton: 'Vedi l’invito',
    invitationUnexpected:
      'Se non conosci chi lo ha inviato, puoi ignorare questa email. Se non accetti, non succede nulla.',
  },
  'sign-up': {
    title: 'Il tuo codice di registrazione[ {appName}]',
    instruction: 'Inserisci questo codice per creare un account con questo indirizzo email.',
  },
  'change-email': {
    title: 'Conferma il tuo nuovo indirizzo email[ su {appName}]',
    instruction:
      'Inserisci questo codice per impostare questo indirizzo come nuova email del tuo account.',
  },
  'reset-password': {
    title: 'Il tuo codice per reimpostare la password[ di {appName}]',
    instruction:
      'Inserisci questo codice per scegliere una nuova password. Chiunque lo riceva da te può impossessarsi del tuo account.',
  },
  'sign-in': {
    title: 'Il tuo codice di accesso[ {appName}]',
    instruction:
      'Inserisci questo codice per accedere. Chiunque lo riceva da te può accedere al tuo account.',
  },
};
