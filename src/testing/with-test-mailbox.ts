import { describeError, logger } from '../common/logger';
import type { MailOptions } from '../options/mail-options.types';
import { OPTIONS_LOADER, type OptionsLoader } from '../options/options-loader';
import type { EmailVerificationOptions } from '../options/options.types';
import { isObject } from '../options/readers';
import type { TestMailbox } from './test-mailbox';

/** Nest's `TestingModuleBuilder`. Described by its shape, so that apps without @nestjs/testing compile. */
interface ModuleBuilder {
  overrideProvider(token: unknown): { useValue(value: unknown): unknown };
  compile(...args: never[]): Promise<{ get(token: symbol): unknown; close(): Promise<void> }>;
}

/** The options that a test may replace. The way to send is always the mailbox. */
interface TestOptions extends Partial<Omit<EmailVerificationOptions, 'mail'>> {
  mail?: Omit<MailOptions, 'send' | 'transport'>;
}

/**
 * Sends every email of the module to `mailbox`, whatever the app has configured. `options` replace the
 * app's, key by key, and within `mail` too. `compile()` rejects if the module is not imported.
 *
 * @example
 * const builder = Test.createTestingModule({ imports: [AppModule] });
 * const module = await withTestMailbox(builder, mailbox, { throttle: false }).compile();
 */
export function withTestMailbox<Builder extends ModuleBuilder>(
  builder: Builder,
  mailbox: TestMailbox,
  options: TestOptions = {},
): Builder {
  if (typeof mailbox?.send !== 'function') {
    throw new TypeError('withTestMailbox needs a TestMailbox as its second argument.');
  }
  const load: OptionsLoader = async (getAppOptions) => {
    const app = await readAppOptions(getAppOptions, options);
    const mail = { ...usableMailOptions(app.mail), ...options.mail };
    return { ...app, ...options, mail: { ...mail, transport: undefined, send: mailbox.send } };
  };
  builder.overrideProvider(OPTIONS_LOADER).useValue(load);
  requireModuleOnCompile(builder);
  return builder;
}

async function readAppOptions(
  getAppOptions: () => unknown,
  options: TestOptions,
): Promise<Record<string, unknown>> {
  try {
    return Object(await getAppOptions()) as Record<string, unknown>;
  } catch (cause) {
    const problem = `The app's factory of email verification options threw (${describeError(cause)})`;
    if (options.pepper === undefined) {
      throw new Error(
        `${problem}. Give the setting that it lacks any value, or give withTestMailbox all the options, with a pepper.`,
        { cause },
      );
    }
    // An error, because Nest's testing logger hides warnings, and the app's hooks are now missing.
    logger.error(`${problem}, so this test has only the options of withTestMailbox.`);
    return {};
  }
}

/** Drops a sender that an unset variable has left as `''` or `Acme <undefined>`, which would stop the boot. */
function usableMailOptions(mail: unknown): Record<string, unknown> {
  if (!isObject(mail)) return {};
  return typeof mail.from === 'string' && !mail.from.includes('@')
    ? { ...mail, from: undefined }
    : mail;
}

/** Nest ignores an override that matches no provider, and the app's own transport would then send. */
function requireModuleOnCompile(builder: ModuleBuilder): void {
  const compile = builder.compile.bind(builder);
  builder.compile = async (...args) => {
    const module = await compile(...args);
    try {
      module.get(OPTIONS_LOADER);
      return module;
    } catch {
      // The caller gets no module to close, and its providers may have opened connections.
      await Promise.allSettled([module.close()]);
      throw new Error(
        'withTestMailbox found no EmailVerificationModule in the testing module. Import the module that calls forRoot or forRootAsync. If you do, check that it is not loaded lazily, and that only one copy of nestjs-email-verification is installed.',
      );
    }
  };
}
