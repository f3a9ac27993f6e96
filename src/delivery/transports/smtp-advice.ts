const CONNECT = 'Check the SMTP host and port, and that the server is up and no firewall blocks it';

/** For a server that is silent, as one that expects TLS from the start is. */
export const NO_RESPONSE_ADVICE = `${CONNECT}. Port 465 needs smtps:// (secure: true)`;

// Matched against "<code> <command> <message>". The first match counts.
const ADVICE: [RegExp, string][] = [
  [
    /^E(NO|O)?AUTH2? |^\w+ (MAIL FROM|RCPT TO) .*: (530[ -](?!.*STARTTLS)|5\d\d.*\b(un)?authenticat)/i,
    'Check the SMTP user and password. In a URL, percent-encode both',
  ],
  [
    /^ETLS STARTTLS Error upgrading|: 530 .*STARTTLS/,
    'STARTTLS is required by one side and not used by the other. Check the port, requireTLS and ignoreTLS, or use smtps:// with port 465',
  ],
  [
    /^E(SOCKET|TLS) .*(wrong version number|packet length too long|unknown protocol)/,
    'This port does not start with TLS. Use smtp:// (secure: false), or port 465',
  ],
  [
    /^E(SOCKET|TLS) .*(altnames|Hostname\/IP)/,
    "The server's certificate is for another name. Connect by that name, or set tls.servername",
  ],
  [
    /^E(SOCKET|TLS) .*certificate/,
    "The server's certificate is not trusted. Renew it if it has expired, or give its CA in tls.ca or NODE_EXTRA_CA_CERTS",
  ],
  [/^EDNS |^ESOCKET .*getaddrinfo/, 'Check the spelling of the SMTP host, and your DNS'],
  [/^ETIMEDOUT CONN /, NO_RESPONSE_ADVICE],
  [/^ESOCKET CONN connect /, CONNECT],
  [/^EENVELOPE MAIL FROM .*: 5\d\d/, 'Check that the server lets this login send as mail.from'],
];

/** The likely fix for an error from nodemailer, if its cause is in the app's set-up. */
export function smtpAdvice(error: unknown): string | undefined {
  const { code, command, message } = Object(error) as Record<string, unknown>;
  const text = [code, command, message].join(' ').replace(/\s+/g, ' ');
  return ADVICE.find(([pattern]) => pattern.test(text))?.[1];
}
