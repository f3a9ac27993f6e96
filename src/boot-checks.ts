import { Injectable, Scope, type OnModuleInit } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { logger } from './common/logger';
import { EmailVerificationService } from './email-verification.service';
import { METHOD } from './http/app-routes';
import { PROOF_METADATA, type ProofMetadata } from './http/proof/proof.types';
import { EmailVerificationThrottlerGuard } from './http/throttle/throttler.guard';
import { Purposes } from './purposes/purposes';

// The metadata of Nest and of @nestjs/graphql, which we must not load.
const GUARDS = '__guards__';
const RESOLVER_TYPE = 'graphql:resolver_type';
const FIELD_RESOLVERS = ['graphql:resolve_property', 'graphql:resolve_reference'];

interface Method {
  prototype: object;
  key: string;
  handler: object;
}

/**
 * Stops the boot where the app's wiring would silently switch a protection off. It injects nothing of
 * ours: a request-scoped dependency would make it request-scoped too, and its hook would never run.
 */
@Injectable()
export class BootChecks implements OnModuleInit {
  constructor(
    private readonly moduleRef: ModuleRef,
    private readonly modules: ModulesContainer,
  ) {}

  onModuleInit(): void {
    if (this.moduleRef.introspect(EmailVerificationService).scope === Scope.REQUEST) {
      throw new Error(
        'EmailVerificationModule: it depends on a request-scoped provider, through forRootAsync, MailerModule or the data source. Nest would make it anew for each request, with no throttle and no retries. Inject only singletons; a hook gets the request as its argument.',
      );
    }
    const purposes = this.moduleRef.get(Purposes);
    for (const method of this.methodsOfTheApp()) check(method, purposes);
  }

  private *methodsOfTheApp(): Generator<Method> {
    const seen = new Set<object>([Object.prototype, Function.prototype]);
    for (const { controllers, providers } of this.modules.values()) {
      for (const { instance } of [...controllers.values(), ...providers.values()]) {
        let prototype = Reflect.getPrototypeOf(Object(instance) as object);
        for (; prototype && !seen.has(prototype); prototype = Reflect.getPrototypeOf(prototype)) {
          seen.add(prototype);
          // By descriptor, so that no getter of the app's runs.
          const descriptors = Object.getOwnPropertyDescriptors(prototype);
          for (const [key, { value }] of Object.entries(descriptors)) {
            if (key !== 'constructor' && typeof value === 'function') {
              yield { prototype, key, handler: value as object };
            }
          }
        }
      }
    }
  }
}

function check({ prototype, key, handler }: Method, purposes: Purposes): void {
  const name = (): string => `${prototype.constructor.name}.${key}`;
  const isField = FIELD_RESOLVERS.some((mark) => Reflect.hasMetadata(mark, handler));
  const guards = (Reflect.getMetadata(GUARDS, handler) ?? []) as unknown[];
  if (isField && guards.includes(EmailVerificationThrottlerGuard)) {
    throw cannotGuard(`EmailVerificationThrottlerGuard on ${name()}`);
  }

  const requirement = Reflect.getOwnMetadata(PROOF_METADATA, prototype, key) as
    ProofMetadata | undefined;
  if (!requirement) return;
  if (!Reflect.hasMetadata(PROOF_METADATA, handler)) {
    throw new Error(
      `EmailVerificationModule: another decorator has replaced ${name()} and dropped its metadata, so it would run with no proof. Put @RequireVerifiedEmail above that decorator.`,
    );
  }
  const isOperation = ['Query', 'Mutation'].includes(
    String(Reflect.getMetadata(RESOLVER_TYPE, handler)),
  );
  if (isField || !(isOperation || Reflect.hasMetadata(METHOD, handler))) {
    throw cannotGuard(`@RequireVerifiedEmail on ${name()}`);
  }
  if (!purposes.has(requirement.purpose)) {
    logger.error(
      `@RequireVerifiedEmail(${JSON.stringify(requirement.purpose)}) on ${name()} will refuse every request: add that purpose to the "purposes" option, or its class to the providers of a module.`,
    );
  }
}

function cannotGuard(what: string): Error {
  return new Error(
    `EmailVerificationModule: ${what} would guard nothing. It works on HTTP routes and on GraphQL queries and mutations, not on @ResolveField, subscriptions, messages or plain methods. Move it there, or call consumeProof() yourself.`,
  );
}
