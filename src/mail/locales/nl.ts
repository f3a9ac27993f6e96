import type { Wording } from '../wording';

/** Model-translated. */
export const nl: Wording = {
  '*': {
    title: 'Je verificatiecode[ voor {appName}]',
    instruction: 'Voer deze code in waar je hem hebt aangevraagd om je e-mailadres te bevestigen.',
    expiry: 'De code is {duration} geldig.',
    reference: 'Kenmerk: {reference}',
    linkIntro: 'Of ga verder in de browser waarin je de code hebt aangevraagd:',
    linkButton: 'Doorgaan',
    keepSecret: 'Deel deze code met niemand.',
    notYou:
      'Heb je geen code aangevraagd? Dan kun je deze e-mail negeren. Zonder de code gebeurt er niets.',
    actionTitle: 'Je goedkeuringscode[ voor {appName}]',
    actionInstruction:
      'Met deze code keur je de onderstaande actie goed. Voer hem alleen in als alle gegevens kloppen.',
    actionNotYou:
      'Heb je dit niet aangevraagd? Voer de code dan niet in. Mogelijk is iemand anders ingelogd op je account. Beveilig het direct en neem contact op met de klantenservice.',
    accountExistsTitle: 'Je hebt al een account[ bij {appName}]',
    accountExists:
      'Er is een code aangevraagd voor dit e-mailadres, maar er hoort al een account bij. Log in, of stel een nieuw wachtwoord in als je het bent vergeten.',
    noAccountTitle: 'Geen account[ bij {appName}] met dit adres',
    noAccount:
      'Er is een code aangevraagd voor dit e-mailadres, maar er hoort geen account bij. Misschien heb je je met een ander adres geregistreerd.',
    noticeNotYou: 'Was jij dit niet? Dan kun je deze e-mail negeren. Er is niets gewijzigd.',
    passwordChangedTitle: 'Je wachtwoord[ voor {appName}] is gewijzigd',
    passwordChanged:
      'Het wachtwoord van je account[ bij {appName}] is gewijzigd. Was jij dit? Dan hoef je niets te doen.',
    passwordChangedNotYou:
      'Was jij dit niet? Dan heeft iemand anders mogelijk toegang tot je account. Stel direct een nieuw wachtwoord in en neem contact op met de klantenservice.',
    emailChangedTitle: 'Je e-mailadres[ bij {appName}] is gewijzigd',
    emailChanged:
      'Je account[ bij {appName}] gebruikt nu {newEmail} in plaats van dit adres. Was jij dit? Dan hoef je niets te doen.',
    emailChangedNotYou:
      'Was jij dit niet? Dan heeft iemand anders mogelijk toegang tot je account. Neem direct contact op met de klantenservice om het terug te krijgen.',
    helpButton: 'Hulp krijgen',
    invitationTitle: 'Uitnodiging [voor {appName} ]van {invitedBy}',
    invitation:
      '{invitedBy} heeft je uitgenodigd[ voor {appName}]. Open de uitnodiging om de details te bekijken en te beslissen of je meedoet.',
    invitationButton: 'Uitnodiging bekijken',
    invitationUnexpected:
      'Ken je de afzender niet? Dan kun je deze e-mail negeren. Er gebeurt niets zolang je niet accepteert.',
  },
  'sign-up': {
    title: 'Je registratiecode[ voor {appName}]',
    instruction: 'Voer deze code in om een account aan te maken met dit e-mailadres.',
  },
  'change-email': {
    title: 'Bevestig je nieuwe e-mailadres[ voor {appName}]',
    instruction: 'Voer deze code in om dit het nieuwe e-mailadres van je account te maken.',
  },
  'reset-password': {
    title: 'Je code voor een nieuw wachtwoord[ bij {appName}]',
    instruction:
      'Voer deze code in om een nieuw wachtwoord in te stellen. Wie deze code van je krijgt, kan je account overnemen.',
  },
  'sign-in': {
    title: 'Je inlogcode[ voor {appName}]',
    instruction:
      'Voer deze code in om in te loggen. Wie deze code van je krijgt, kan inloggen op je account.',
  },
};
