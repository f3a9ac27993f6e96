import type { Wording } from '../wording';

/** Model-translated. */
export const pl: Wording = {
  '*': {
    title: 'Twój kod weryfikacyjny[ {appName}]',
    instruction: 'Aby potwierdzić adres e-mail, wpisz ten kod na stronie, na której go zamówiono.',
    expiry: 'Ważność kodu: {duration}.',
    reference: 'Identyfikator: {reference}',
    linkIntro: 'Możesz też kontynuować w przeglądarce, w której zamówiono kod:',
    linkButton: 'Kontynuuj',
    keepSecret: 'Nie udostępniaj nikomu tego kodu.',
    notYou: 'Jeśli to nie Twoja prośba, zignoruj tę wiadomość. Bez kodu nic się nie stanie.',
    actionTitle: 'Twój kod autoryzacyjny[ {appName}]',
    actionInstruction:
      'Ten kod zatwierdza poniższą operację. Wpisz go tylko wtedy, gdy wszystkie dane się zgadzają.',
    actionNotYou:
      'Jeśli to nie Twoja prośba, nie wpisuj kodu. Ktoś inny może być zalogowany na Twoje konto, więc od razu je zabezpiecz i skontaktuj się z pomocą techniczną.',
    accountExistsTitle: 'Masz już konto[ w {appName}]',
    accountExists:
      'Ktoś poprosił o kod dla tego adresu, ale jest on już przypisany do konta. Zaloguj się lub zresetuj hasło, jeśli go nie pamiętasz.',
    noAccountTitle: 'Brak konta[ w {appName}] z tym adresem',
    noAccount:
      'Ktoś poprosił o kod dla tego adresu, ale nie jest on przypisany do żadnego konta. Być może Twoje konto ma inny adres.',
    noticeNotYou: 'Jeśli to nie Ty, zignoruj tę wiadomość. Nic nie zostało zmienione.',
    passwordChangedTitle: 'Twoje hasło[ w {appName}] zostało zmienione',
    passwordChanged:
      'Hasło do Twojego konta[ w {appName}] zostało zmienione. Jeśli to Ty, nie musisz nic więcej robić.',
    passwordChangedNotYou:
      'Jeśli to nie Ty, ktoś inny może mieć dostęp do Twojego konta. Od razu zresetuj hasło i skontaktuj się z pomocą techniczną.',
    emailChangedTitle: 'Twój adres e-mail[ w {appName}] został zmieniony',
    emailChanged:
      'Twoje konto[ w {appName}] używa teraz adresu {newEmail} zamiast tego. Jeśli to Ty, nie musisz nic więcej robić.',
    emailChangedNotYou:
      'Jeśli to nie Ty, ktoś inny może mieć dostęp do Twojego konta. Od razu skontaktuj się z pomocą techniczną, aby je odzyskać.',
    helpButton: 'Uzyskaj pomoc',
    invitationTitle: 'Zaproszenie [do {appName} ]od: {invitedBy}',
    invitation:
      '{invitedBy} zaprasza Cię[ do {appName}]. Otwórz zaproszenie, aby poznać szczegóły i zdecydować, czy je przyjąć.',
    invitationButton: 'Zobacz zaproszenie',
    invitationUnexpected:
      'Jeśli nie znasz nadawcy, możesz zignorować tę wiadomość. Nic się nie stanie, dopóki nie przyjmiesz zaproszenia.',
  },
  'sign-up': {
    title: 'Twój kod do rejestracji[ w {appName}]',
    instruction: 'Wpisz ten kod, aby założyć konto z tym adresem e-mail.',
  },
  'change-email': {
    title: 'Potwierdź nowy adres e-mail[ w {appName}]',
    instruction: 'Wpisz ten kod, aby ustawić ten adres jako nowy adres e-mail swojego konta.',
  },
  'reset-password': {
    title: 'Twój kod do zresetowania hasła[ w {appName}]',
    instruction:
      'Wpisz ten kod, aby ustawić nowe hasło. Każdy, komu go podasz, może przejąć Twoje konto.',
  },
  'sign-in': {
    title: 'Twój kod do logowania[ w {appName}]',
    instruction:
      'Wpisz ten kod, aby się zalogować. Każdy, komu go podasz, może zalogować się na Twoje konto.',
  },
};
