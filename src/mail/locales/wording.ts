/** The sentences of the built-in mail in one language, as plain text. */
export interface Wording {
  title(appName: string | undefined): string;
  instruction: string;
  expiry(duration: string): string;
  reference(reference: string): string;
  keepSecret: string;
  notYou: string;
}
