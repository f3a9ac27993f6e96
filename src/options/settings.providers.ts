import type { FactoryProvider, Provider } from '@nestjs/common';
import { logger } from '../common/logger';
import { householdCanExhaust } from '../rules/mailbox';
import type {
  EmailVerificationAsyncOptions,
  EmailVerificationOptionsFactory,
} from './module-options.types';
import { OptionError } from './option-error';
import { OPTIONS_LOADER, type OptionsLoader } from './options-loader';
import { callback, group, isObject, optional } from './readers';
import { OPTION_KEYS, resolveSettings } from './resolve-settings';
import { SETTINGS, type Settings } from './settings';
import { STATIC_KEYS, type StaticOptions } from './static-options';

/** Where the options come from. */
type OptionsSource = Omit<EmailVerificationAsyncOptions, keyof StaticOptions>;

const readSource = group<OptionsSource>(
  {
    imports: optional('a list of modules', '[ConfigModule]', Array.isArray),
    inject: optional('a list of providers', '[ConfigService]', Array.isArray),
    useFactory: callback('(config) => ({ pepper: ... })'),
    useClass: callback('VerificationConfig'),
    useExisting: callback('VerificationConfig'),
  },
  STATIC_KEYS,
);

/** Checks the argument of `forRootAsync`, less its static options. */
export function readOptionsSource(options: object): OptionsSource {
  const misplaced = OPTION_KEYS.find((key) => Object.hasOwn(options, key));
  if (!misplaced) return readSource(options, '');
  throw new OptionError(
    misplaced,
    'cannot stand beside the factory of forRootAsync',
    'Move it into the options that the factory returns',
  );
}

/** The providers that resolve the settings once, at boot. */
export function settingsProviders(source: OptionsSource): Provider[] {
  const { inject = [], useFactory, useClass, useExisting } = source;
  if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1) {
    throw new OptionError(
      '',
      'of forRootAsync need exactly one source',
      'Give useFactory, useClass or useExisting',
    );
  }
  const factoryClass = useClass ?? useExisting;
  const getOptions: FactoryProvider['useFactory'] = useFactory ?? askFactory;
  const loader: Provider<OptionsLoader> = {
    provide: OPTIONS_LOADER,
    useValue: (getAppOptions) => getAppOptions(),
  };
  const settings: Provider = {
    provide: SETTINGS,
    inject: [OPTIONS_LOADER, ...(factoryClass ? [factoryClass] : inject)],
    useFactory: async (load: OptionsLoader, ...dependencies: unknown[]) =>
      toSettings(await load(() => getOptions(...dependencies))),
  };
  return useClass ? [useClass, loader, settings] : [loader, settings];
}

function toSettings(options: unknown): Settings {
  const misplaced = isObject(options) && STATIC_KEYS.find((key) => Object.hasOwn(options, key));
  if (misplaced) {
    throw new OptionError(
      misplaced,
      'cannot come from a factory, since Nest needs it before any factory runs',
      'Move it beside the factory, into the argument of forRootAsync',
    );
  }
  const settings = resolveSettings(options);
  warnOfRisks(settings);
  return settings;
}

function askFactory(factory: EmailVerificationOptionsFactory): unknown {
  if (typeof factory.createEmailVerificationOptions !== 'function') {
    throw new OptionError(
      '',
      'come from a class that cannot give them',
      'Add the method createEmailVerificationOptions() to it',
    );
  }
  return factory.createEmailVerificationOptions();
}

function warnOfRisks({ testCodes, limits }: Settings): void {
  if (testCodes.size > 0) {
    logger.warn(
      `testCodes is set: ${[...testCodes.keys()].join(', ')} can be verified with a fixed code and no mail. Remove it after the review.`,
    );
  }
  if (householdCanExhaust(limits)) {
    logger.warn(
      'limits.perClient is too close to limits.perMailbox, so one household can use up the quota of any mailbox. Keep perClient at least 2 below perMailbox, for the hour and for the day.',
    );
  }
}
