import type { Wording } from '../wording';

/** Model-translated. */
export const de: Wording = {
  '*': {
    title: 'Ihr Bestätigungscode[ für {appName}]',
    instruction:
      'Geben Sie diesen Code dort ein, wo Sie ihn angefordert haben, um Ihre E-Mail-Adresse zu bestätigen.',
    expiry: 'Er läuft in {duration} ab.',
    reference: 'Referenz: {reference}',
    linkIntro: 'Oder fahren Sie in dem Browser fort, in dem Sie den Code angefordert haben:',
    linkButton: 'Weiter',
    keepSecret: 'Geben Sie diesen Code an niemanden weiter.',
    notYou:
      'Wenn Sie ihn nicht angefordert haben, ignorieren Sie diese E-Mail. Ohne den Code passiert nichts.',
    actionTitle: 'Ihr Freigabecode[ für {appName}]',
    actionInstruction:
      'Mit diesem Code geben Sie den folgenden Vorgang frei. Geben Sie ihn nur ein, wenn alle Angaben stimmen.',
    actionNotYou:
      'Wenn Sie das nicht veranlasst haben, geben Sie den Code nicht ein. Möglicherweise ist jemand anderes bei Ihrem Konto angemeldet. Sichern Sie es sofort und wenden Sie sich an den Support.',
    accountExistsTitle: 'Sie haben bereits ein Konto[ bei {appName}]',
    accountExists:
      'Für diese E-Mail-Adresse wurde ein Code angefordert, doch es gibt bereits ein Konto dazu. Melden Sie sich an oder setzen Sie Ihr Passwort zurück, falls Sie es vergessen haben.',
    noAccountTitle: 'Zu dieser Adresse gibt es kein Konto[ bei {appName}]',
    noAccount:
      'Für diese E-Mail-Adresse wurde ein Code angefordert, doch es gibt kein Konto dazu. Vielleicht haben Sie sich mit einer anderen Adresse registriert.',
    noticeNotYou:
      'Wenn Sie das nicht waren, ignorieren Sie diese E-Mail. Es wurde nichts geändert.',
    passwordChangedTitle: 'Ihr Passwort[ bei {appName}] wurde geändert',
    passwordChanged:
      'Das Passwort Ihres Kontos[ bei {appName}] wurde geändert. Wenn Sie das waren, müssen Sie nichts weiter tun.',
    passwordChangedNotYou:
      'Wenn Sie das nicht waren, hat möglicherweise jemand anderes Zugriff auf Ihr Konto. Setzen Sie Ihr Passwort sofort zurück und wenden Sie sich an den Support.',
    emailChangedTitle: 'Ihre E-Mail-Adresse[ bei {appName}] wurde geändert',
    emailChanged:
      'Ihr Konto[ bei {appName}] verwendet jetzt {newEmail} statt dieser Adresse. Wenn Sie das waren, müssen Sie nichts weiter tun.',
    emailChangedNotYou:
      'Wenn Sie das nicht waren, hat möglicherweise jemand anderes Zugriff auf Ihr Konto. Wenden Sie sich sofort an den Support, um es zurückzuerhalten.',
    helpButton: 'Hilfe erhalten',
    invitationTitle: 'Einladung [zu {appName} ]von {invitedBy}',
    invitation:
      '{invitedBy} hat Sie [zu {appName} ]eingeladen. Öffnen Sie die Einladung, um mehr zu erfahren und zu entscheiden, ob Sie sie annehmen.',
    invitationButton: 'Einladung ansehen',
    invitationUnexpected:
      'Wenn Sie die Person nicht kennen, können Sie diese E-Mail ignorieren. Ohne Ihre Zusage passiert nichts.',
  },
  'sign-up': {
    title: 'Ihr Code für die Registrierung[ bei {appName}]',
    instruction: 'Geben Sie diesen Code ein, um mit dieser E-Mail-Adresse ein Konto zu erstellen.',
  },
  'change-email': {
    title: 'Bestätigen Sie Ihre neue E-Mail-Adresse[ bei {appName}]',
    instruction:
      'Geben Sie diesen Code ein, um diese Adresse als neue E-Mail-Adresse Ihres Kontos festzulegen.',
  },
  'reset-password': {
    title: 'Ihr Code zum Zurücksetzen des Passworts[ bei {appName}]',
    instruction:
      'Geben Sie diesen Code ein, um ein neues Passwort festzulegen. Wer ihn von Ihnen erhält, kann Ihr Konto übernehmen.',
  },
  'sign-in': {
    title: 'Ihr Code für die Anmeldung[ bei {appName}]',
    instruction:
      'Geben Sie diesen Code ein, um sich anzumelden. Wer ihn von Ihnen erhält, kann sich bei Ihrem Konto anmelden.',
  },
};
