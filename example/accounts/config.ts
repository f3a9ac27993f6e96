/** The app's settings. None has a default, since a default secret is known to everyone. */
export class Config {
  /** Where the pages are. Links start with this, never with the request's `Host`. */
  appUrl: string;
  readonly jwtSecret: string;
  readonly pepper: string;
  readonly smtpUrl: string;
  readonly mailFrom: string;

  constructor(env: NodeJS.ProcessEnv) {
    this.appUrl = required(env, 'APP_URL').replace(/\/$/, '');
    this.jwtSecret = required(env, 'JWT_SECRET');
    this.pepper = required(env, 'EMAIL_VERIFICATION_PEPPER');
    this.smtpUrl = required(env, 'SMTP_URL');
    this.mailFrom = required(env, 'MAIL_FROM');
    if (this.jwtSecret.length < 32) throw new Error('JWT_SECRET needs 32 characters or more.');
  }
}

function required(env: NodeJS.ProcessEnv, name: string): string {
  const value = env[name];
  if (!value) throw new Error(`Set the environment variable ${name}.`);
  return value;
}
