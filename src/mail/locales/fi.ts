import type { Wording } from '../wording';

/** Model-translated. */
export const fi: Wording = {
  '*': {
    title: '[{appName}: ]Vahvistuskoodisi',
    instruction: 'Vahvista sähköpostiosoitteesi syöttämällä tämä koodi sivulle, jolla pyysit sen.',
    expiry: 'Koodin voimassaoloaika on {duration}.',
    reference: 'Viite: {reference}',
    linkIntro: 'Tai jatka selaimessa, jossa pyysit koodin:',
    linkButton: 'Jatka',
    keepSecret: 'Älä kerro koodia kenellekään.',
    notYou:
      'Jos et pyytänyt koodia, voit jättää tämän viestin huomiotta. Ilman koodia ei tapahdu mitään.',
    actionTitle: '[{appName}: ]Hyväksyntäkoodisi',
    actionInstruction:
      'Tällä koodilla hyväksyt alla olevan toiminnon. Syötä se vain, jos kaikki tiedot ovat oikein.',
    actionNotYou:
      'Jos et pyytänyt tätä, älä syötä koodia. Joku muu voi olla kirjautuneena tilillesi, joten suojaa tilisi heti ja ota yhteyttä tukeen.',
    accountExistsTitle: '[{appName}: ]Sinulla on jo tili',
    accountExists:
      'Tälle osoitteelle pyydettiin koodia, mutta sillä on jo tili. Kirjaudu sisään tai vaihda salasana, jos olet unohtanut sen.',
    noAccountTitle: '[{appName}: ]Tällä osoitteella ei ole tiliä',
    noAccount:
      'Tälle osoitteelle pyydettiin koodia, mutta sillä ei ole tiliä. Olet ehkä rekisteröitynyt toisella osoitteella.',
    noticeNotYou:
      'Jos et tehnyt pyyntöä, voit jättää tämän viestin huomiotta. Mitään ei ole muutettu.',
    passwordChangedTitle: '[{appName}: ]Salasanasi on vaihdettu',
    passwordChanged:
      'Tilisi salasana on vaihdettu[ palvelussa {appName}]. Jos teit muutoksen itse, sinun ei tarvitse tehdä muuta.',
    passwordChangedNotYou:
      'Jos et tehnyt muutosta, jollakulla muulla voi olla pääsy tilillesi. Vaihda salasana heti ja ota yhteyttä tukeen.',
    emailChangedTitle: '[{appName}: ]Sähköpostiosoitteesi on vaihdettu',
    emailChanged:
      'Tilisi[ palvelussa {appName}] käyttää nyt tämän osoitteen sijaan osoitetta {newEmail}. Jos teit muutoksen itse, sinun ei tarvitse tehdä muuta.',
    emailChangedNotYou:
      'Jos et tehnyt muutosta, jollakulla muulla voi olla pääsy tilillesi. Ota heti yhteyttä tukeen, jotta saat tilisi takaisin.',
    helpButton: 'Pyydä apua',
    invitationTitle: '[{appName}: ]Kutsu käyttäjältä {invitedBy}',
    invitation:
      '{invitedBy} on kutsunut sinut mukaan[ palveluun {appName}]. Avaa kutsu, niin näet lisätiedot ja voit päättää, hyväksytkö sen.',
    invitationButton: 'Näytä kutsu',
    invitationUnexpected:
      'Jos et tunne lähettäjää, voit jättää tämän viestin huomiotta. Mitään ei tapahdu, ellet hyväksy kutsua.',
  },
  'sign-up': {
    title: '[{appName}: ]Rekisteröitymiskoodisi',
    instruction: 'Luo tili tällä sähköpostiosoitteella syöttämällä tämä koodi.',
  },
  'change-email': {
    title: '[{appName}: ]Vahvista uusi sähköpostiosoitteesi',
    instruction: 'Vaihda tämä osoite tilisi uudeksi sähköpostiosoitteeksi syöttämällä tämä koodi.',
  },
  'reset-password': {
    title: '[{appName}: ]Koodi salasanan vaihtamiseen',
    instruction:
      'Aseta uusi salasana syöttämällä tämä koodi. Jos annat koodin jollekulle, hän voi kaapata tilisi.',
  },
  'sign-in': {
    title: '[{appName}: ]Kirjautumiskoodisi',
    instruction:
      'Kirjaudu sisään syöttämällä tämä koodi. Jos annat koodin jollekulle, hän voi kirjautua tilillesi.',
  },
};
