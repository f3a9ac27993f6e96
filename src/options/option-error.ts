/** Stops the boot. It never repeats a string that was given: peppers and SMTP URLs are secrets. */
export class OptionError extends Error {
  constructor(name: string, problem: string, fix: string) {
    super(
      `EmailVerificationModule: ${name ? `the option "${name}"` : 'the options'} ${problem}. ${fix}.`,
    );
  }
}
