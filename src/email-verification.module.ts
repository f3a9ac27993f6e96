import { Module, type DynamicModule } from '@nestjs/common';
import { BootChecks } from './boot-checks';
import { deliveryProviders } from './delivery/delivery.providers';
import { DomainCheck } from './domain-check/domain-check';
import { EmailVerificationService } from './email-verification.service';
import { EventBus } from './events/event-bus';
import { ChallengeFlow } from './flows/challenge.flow';
import { NotifyFlow } from './flows/notify.flow';
import { ProofFlow } from './flows/proof.flow';
import { RequestFlow } from './flows/request.flow';
import { ResendFlow } from './flows/resend.flow';
import { ResumeFlow } from './flows/resume.flow';
import { SupportFlow } from './flows/support.flow';
import { VerifiedHook } from './flows/verified-hook';
import { VerifyFlow } from './flows/verify.flow';
import { ClientIdentifier } from './http/client-identifier';
import { createElementController } from './http/element/element.controller';
import { FastifyRouteModule } from './http/element/fastify-route.module';
import { createController } from './http/routes/controller';
import { RequestRoute } from './http/routes/request-route';
import { TokenTransport } from './http/routes/token-transport';
import { ClientThrottle } from './http/throttle/client-throttle';
import { EmailVerificationThrottlerGuard } from './http/throttle/throttler.guard';
import { Lifecycle } from './lifecycle';
import { Counters } from './limits/counters';
import { MailboxQuota } from './limits/mailbox-quota';
import { NotificationQuota } from './limits/notification-quota';
import { SendLimits } from './limits/send-limits';
import type {
  EmailVerificationAsyncOptions,
  EmailVerificationModuleOptions,
} from './options/module-options.types';
import { readOptionsSource, settingsProviders } from './options/settings.providers';
import { splitStaticOptions, type StaticOptions } from './options/static-options';
import { Purposes } from './purposes/purposes';
import { offerEntities } from './storage/sql/open-sql-store';
import { storageProviders } from './storage/storage.providers';

/**
 * Proves control of an email address: a code goes by mail, a token goes back to the client, and
 * verifying needs both. Import it once.
 */
@Module({})
export class EmailVerificationModule {
  /** Registers the module. A bad or unknown option stops the boot with the fix in its message. */
  static forRoot(options: EmailVerificationModuleOptions): DynamicModule {
    const [staticOptions, rest] = splitStaticOptions(options);
    if (!rest.database) offerEntities(staticOptions.dataSourceName);
    return assemble(staticOptions, { useFactory: () => rest });
  }

  /** Registers the module with options from a factory, such as one that reads `ConfigService`. */
  static forRootAsync(options: EmailVerificationAsyncOptions): DynamicModule {
    const [staticOptions, rest] = splitStaticOptions(options);
    // The factory runs too late to say whether the app's data source is wanted.
    offerEntities(staticOptions.dataSourceName);
    return assemble(staticOptions, rest);
  }
}

function assemble(staticOptions: StaticOptions, asyncOptions: object): DynamicModule {
  const source = readOptionsSource(asyncOptions);
  return {
    module: EmailVerificationModule,
    global: staticOptions.isGlobal,
    imports: [
      ...(source.imports ?? []),
      ...(staticOptions.serveElement ? [FastifyRouteModule] : []),
    ],
    controllers: [
      ...(staticOptions.controller ? [createController(staticOptions)] : []),
      ...(staticOptions.serveElement ? [createElementController(staticOptions)] : []),
    ],
    providers: [
      ...settingsProviders(source),
      ...storageProviders(staticOptions.dataSourceName),
      ...deliveryProviders(),
      Purposes,
      EventBus,
      MailboxQuota,
      NotificationQuota,
      Counters,
      SendLimits,
      DomainCheck,
      VerifiedHook,
      RequestFlow,
      ResumeFlow,
      ResendFlow,
      VerifyFlow,
      ChallengeFlow,
      SupportFlow,
      ProofFlow,
      NotifyFlow,
      EmailVerificationService,
      ClientIdentifier,
      ClientThrottle,
      EmailVerificationThrottlerGuard,
      TokenTransport,
      RequestRoute,
      Lifecycle,
      BootChecks,
    ],
    exports: [
      EmailVerificationService,
      EmailVerificationThrottlerGuard,
      // Nest builds our guard and interceptor anew in each module of the app that uses them, from these.
      ClientThrottle,
      ProofFlow,
      Purposes,
    ],
  };
}
