/** The provider through which the app's options are fetched. `withTestMailbox` overrides it. */
export const OPTIONS_LOADER = Symbol('email verification options loader');

/** Gives the unchecked options, or a promise of them. `getAppOptions` runs the app's factory. */
export type OptionsLoader = (getAppOptions: () => unknown) => unknown;
