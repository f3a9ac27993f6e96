import type { AllMessages } from './en';

/** Model-translated. */
export default {
  emailLabel: 'E-Mail-Adresse',
  send: 'Code senden',
  sending: 'Wird gesendet…',
  sentTo: 'Geben Sie den Code ein, den wir an {email} gesendet haben.',
  reference: 'Suchen Sie die E-Mail mit der Referenz {reference}',
  spamHint: 'Noch keine E-Mail? Sehen Sie im Spam-Ordner nach.',
  codeLabel: '{digits}-stelliger Code',
  verify: 'Bestätigen',
  checking: 'Wird geprüft…',
  expiresIn: 'Noch {time} gültig',
  resend: 'Neuen Code senden',
  resent: 'Ein neuer Code ist unterwegs.',
  changeAddress: 'Adresse ändern',
  suggestion: 'Meinten Sie {email}?',
  verified: '{email} ist bestätigt.',
  verifiedElsewhere: '{email} wurde in einem anderen Tab oder Browser bestätigt.',
  finishElsewhere:
    'Schließen Sie den Vorgang dort ab oder fordern Sie einen neuen Code an, um hier fortzufahren.',
  required: 'Bestätigen Sie zuerst Ihre E-Mail-Adresse.',
  linkHint:
    'Geben Sie diesen Code dort ein, wo Sie begonnen haben: auf der Seite, die {reference} zeigt.',
  linkSignIn:
    'Sie können sich auch anmelden und diesen Link erneut öffnen, um den Vorgang abzuschließen.',
  linkWarning:
    'Geben Sie ihn niemals weiter. Wenn Sie ihn nicht angefordert haben, schließen Sie diese Seite.',
  linkMayHaveExpired:
    'Der Code ist möglicherweise abgelaufen. Fordern Sie einen neuen an, falls er nicht funktioniert.',
  linkUsed: 'Dieser Link wurde bereits verwendet.',
  linkReplaced: 'Dieser Link stammt aus einer früheren E-Mail. Verwenden Sie die neueste.',
  linkOther: 'Dieser Link stammt aus einer anderen E-Mail und wurde hier nicht verwendet.',
  linkDamaged: 'Dieser Link ist beschädigt. Verwenden Sie den Code aus der E-Mail.',
  startHere: 'Hier neu beginnen',
  browserTooOld:
    'Dieser Browser ist zu alt, um Ihre E-Mail-Adresse zu bestätigen. Aktualisieren Sie ihn oder verwenden Sie einen anderen.',
  email_invalid: 'Geben Sie eine Adresse wie name@example.com ein.',
  otp_malformed: 'Geben Sie nur die {digits} Ziffern ein.',
  otp_incorrect: 'Der Code ist falsch. Verbleibende Versuche: {attempts}',
  superseded: 'Das ist ein älterer Code. Verwenden Sie den aus der neuesten E-Mail.',
  otp_expired: 'Der Code ist abgelaufen. Fordern Sie einen neuen an.',
  attempts_exhausted: 'Zu viele falsche Codes. Beginnen Sie von vorn.',
  token_invalid: 'Dieser Vorgang ist abgelaufen. Beginnen Sie von vorn.',
  already_verified: 'Dieser Code wurde bereits verwendet. Beginnen Sie von vorn.',
  proof_invalid:
    'Diese Bestätigung ist abgelaufen oder wurde bereits verwendet. Bestätigen Sie Ihre Adresse erneut.',
  resends_exhausted:
    'Weitere Codes sind nicht möglich. Verwenden Sie den letzten oder beginnen Sie nach seinem Ablauf von vorn.',
  email_undeliverable: 'Die E-Mail war nicht zustellbar. Prüfen Sie die Adresse.',
  sign_in_required: 'Melden Sie sich zuerst an und versuchen Sie es dann erneut.',
  cooldown: 'Wir haben gerade einen Code gesendet. Versuchen Sie es {when} erneut.',
  rate_limited: 'Zu viele Anfragen. Versuchen Sie es {when} erneut.',
  mail_unavailable: 'Der Dienst ist gerade nicht verfügbar. Versuchen Sie es gleich noch einmal.',
  network_error:
    'Der Server ist nicht erreichbar. Prüfen Sie Ihre Verbindung und versuchen Sie es erneut.',
  unexpected_response: 'Etwas ist schiefgelaufen. Versuchen Sie es erneut.',
} satisfies AllMessages;
