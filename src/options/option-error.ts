/** Stops the boot. It never repeats a string that was given: peppers and SMTP URLs are secrets. */
export class OptionError extends Error {
  constructor(name: string, problem: string, fix: string) {
    super(
      `EmailVerificationModule: ${name ? `the option "${name}"` : 'the options'} ${problem}. ${fix}.`,
    );
  }
}

/** For an option that is undefined. `ConfigModule.forRoot()` reads `.env` only when that line runs. */
export const UNSET_VARIABLE_ADVICE =
  'Check that its environment variable is set. If that is in a .env file, mind the import order: put ConfigModule.forRoot() above EmailVerificationModule.forRoot(), or use forRootAsync with ConfigService';
