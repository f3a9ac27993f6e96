import type { Wording } from '../wording';

/** Model-translated. */
export const ro: Wording = {
  '*': {
    title: 'Codul tău de verificare[ {appName}]',
    instruction: 'Introdu acest cod acolo unde l-ai cerut, pentru a-ți confirma adresa de e-mail.',
    expiry: 'Codul este valabil {duration}.',
    reference: 'Referință: {reference}',
    linkIntro: 'Sau continuă în browserul în care ai cerut codul:',
    linkButton: 'Continuă',
    keepSecret: 'Nu da nimănui acest cod.',
    notYou: 'Dacă nu l-ai cerut tu, ignoră acest e-mail. Fără cod nu se întâmplă nimic.',
    actionTitle: 'Codul tău de aprobare[ {appName}]',
    actionInstruction:
      'Acest cod aprobă acțiunea de mai jos. Introdu-l doar dacă toate detaliile sunt corecte.',
    actionNotYou:
      'Dacă nu ai cerut tu acest lucru, nu introduce codul. Este posibil ca altcineva să fie autentificat în contul tău, așa că securizează-l acum și contactează echipa de asistență.',
    accountExistsTitle: 'Ai deja un cont[ {appName}]',
    accountExists:
      'Cineva a cerut un cod pentru această adresă, dar ea are deja un cont. Autentifică-te sau resetează parola dacă ai uitat-o.',
    noAccountTitle: 'Niciun cont[ {appName}] nu folosește această adresă',
    noAccount:
      'Cineva a cerut un cod pentru această adresă, dar ea nu are niciun cont. Poate te-ai înregistrat cu altă adresă.',
    noticeNotYou: 'Dacă nu ai fost tu, ignoră acest e-mail. Nu s-a schimbat nimic.',
    passwordChangedTitle: 'Parola ta[ {appName}] a fost schimbată',
    passwordChanged:
      'Parola contului tău[ {appName}] a fost schimbată. Dacă ai fost tu, nu mai trebuie să faci nimic.',
    passwordChangedNotYou:
      'Dacă nu ai fost tu, este posibil ca altcineva să aibă acces la contul tău. Resetează parola acum și contactează echipa de asistență.',
    emailChangedTitle: 'Adresa ta de e-mail[ din {appName}] a fost schimbată',
    emailChanged:
      'Contul tău[ {appName}] folosește acum {newEmail} în locul acestei adrese. Dacă ai fost tu, nu mai trebuie să faci nimic.',
    emailChangedNotYou:
      'Dacă nu ai fost tu, este posibil ca altcineva să aibă acces la contul tău. Contactează acum echipa de asistență pentru a-l recupera.',
    helpButton: 'Cere ajutor',
    invitationTitle: 'Invitație [în {appName} ]de la {invitedBy}',
    invitation:
      '{invitedBy} ți-a trimis o invitație[ în {appName}]. Deschide-o pentru a vedea detaliile și a decide dacă o accepți.',
    invitationButton: 'Vezi invitația',
    invitationUnexpected:
      'Dacă nu cunoști expeditorul, poți ignora acest e-mail. Nu se întâmplă nimic dacă nu accepți.',
  },
  'sign-up': {
    title: 'Codul tău de înregistrare[ {appName}]',
    instruction: 'Introdu acest cod pentru a crea un cont cu această adresă de e-mail.',
  },
  'change-email': {
    title: 'Confirmă noua ta adresă de e-mail[ pentru {appName}]',
    instruction:
      'Introdu acest cod pentru ca această adresă să devină noul e-mail al contului tău.',
  },
  'reset-password': {
    title: 'Codul tău pentru resetarea parolei[ {appName}]',
    instruction:
      'Introdu acest cod pentru a alege o parolă nouă. Oricine îl primește de la tine îți poate prelua contul.',
  },
  'sign-in': {
    title: 'Codul tău de autentificare[ {appName}]',
    instruction:
      'Introdu acest cod pentru a te autentifica. Oricine îl primește de la tine poate intra în contul tău.',
  },
};
