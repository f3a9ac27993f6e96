/**
 * Nest builds a controller's guards and interceptors in the app's unit tests too, where our module is
 * not imported. So they take our providers as optional, and demand them at the start and at each call.
 */
export function requireModule<Provider>(provider: Provider | undefined, user: string): Provider {
  if (provider) return provider;
  throw new Error(
    `${user} needs EmailVerificationModule. Add EmailVerificationModule.forRoot() to the imports of your app. With isGlobal: false, the controller's own module must import it.`,
  );
}
