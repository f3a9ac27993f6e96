/**
 * The lines of the built-in email, as plain text. `{appName}`, `{duration}` and `{reference}` are filled in.
 * A notification's lines are read only under `'*'`, and get `{appName}`, `{newEmail}` and `{invitedBy}`.
 */
export interface MailLines {
  /** The heading, and the start of the subject. */
  title: string;
  /** Above the code: what entering it will do. */
  instruction: string;
  /** How long the code works. */
  expiry: string;
  /** The letters that the page shows too. It also ends the subject. */
  reference: string;
  /** With `mail.link`: above the button, and above the URL in the text part. */
  linkIntro: string;
  /** With `mail.link`: the button's label. */
  linkButton: string;
  /** The warning not to pass the code on. */
  keepSecret: string;
  /** What to do if the reader did not ask. */
  notYou: string;
  /** For an action, in place of `title`. */
  actionTitle: string;
  /** For an action, in place of `instruction`: above the text that says what the code approves. */
  actionInstruction: string;
  /** For an action, in place of `notYou`. */
  actionNotYou: string;
  /** The heading of the notice `account-exists`. */
  accountExistsTitle: string;
  /** Its text. */
  accountExists: string;
  /** The heading of the notice `no-account`. */
  noAccountTitle: string;
  /** Its text. */
  noAccount: string;
  /** The last line of both notices. */
  noticeNotYou: string;
  /** The heading and subject of the notification `password-changed`. */
  passwordChangedTitle: string;
  /** Its text: what has happened. */
  passwordChanged: string;
  /** What to do if the reader did not change the password. It is shown with or without a `link`. */
  passwordChangedNotYou: string;
  /** The heading and subject of the notification `email-changed`, which goes to the old address. */
  emailChangedTitle: string;
  /** Its text: what has happened, with `{newEmail}`. */
  emailChanged: string;
  /** What to do if the reader did not change the address. A password reset would go to the new one. */
  emailChangedNotYou: string;
  /** The button's label in those two notifications, when they have a `link`. */
  helpButton: string;
  /** The heading and subject of the notification `invitation`, with `{invitedBy}`. */
  invitationTitle: string;
  /** Its text: who has invited the reader, with `{invitedBy}`. */
  invitation: string;
  /** Its button's label. */
  invitationButton: string;
  /** What to do if the reader does not know the inviter. */
  invitationUnexpected: string;
}

/** Lines by purpose. Those under `'*'` serve every purpose. */
export type LinesByPurpose = Readonly<Record<string, Readonly<Partial<MailLines>>>>;

/** One built-in language. Square brackets mark words that are left out when there is no `appName`. */
export type Wording = { '*': MailLines } & Record<
  'sign-up' | 'change-email' | 'reset-password' | 'sign-in',
  Pick<MailLines, 'title' | 'instruction'>
>;

/** Fills in a line's placeholders in one pass, so that a value which looks like one stays as it is. */
export function fillIn(line: string, values: Readonly<Record<string, string>>): string {
  return line.replace(/\{(\w+)\}/g, (placeholder, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? '') : placeholder,
  );
}
