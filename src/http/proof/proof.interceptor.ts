import {
  HttpException,
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { catchError, finalize, type Observable } from 'rxjs';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { camelCase, PROOF_FIELD } from '../../protocol/wire-names';
import { ProofFlow, type SpentProof } from '../../flows/proof.flow';
import { callOf, exchangeOf, type Exchange } from '../request-context';
import { refuse } from '../error-headers';
import { fieldOf, PROOF_HEADER } from '../wire';
import { admissions, type Admission } from './handler-watch';
import { REQUIREMENT, type Requirement } from './proof.types';

/** An interceptor and not a guard, because it must see the host's pipes and handler fail. */
@Injectable()
export class ProofInterceptor implements NestInterceptor {
  constructor(
    private readonly proofs: ProofFlow,
    private readonly reflector: Reflector,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const requirement = this.reflector.get<Requirement>(REQUIREMENT, context.getHandler());
    const exchange = exchangeOf(context);
    // Spent before the handler runs, so that of many racing requests only one gets in.
    const spent = await this.spend(requirement, exchange).catch((error: unknown) =>
      refuse(exchange.response, error),
    );
    const admission: Admission = { verified: spent.verified, handler: 'idle' };
    admissions.set(callOf(context), admission);

    return next.handle().pipe(
      catchError(async (error: unknown) => {
        if (admission.handler === 'idle' && allowsGiveBack(requirement, error)) {
          admission.handler = 'barred';
          await spent.giveBack();
        }
        throw error;
      }),
      finalize(() => admission.handler !== 'barred' && spent.keep()),
    );
  }

  private async spend(
    { purpose, userId: demandUser }: Requirement,
    exchange: Exchange,
  ): Promise<SpentProof> {
    const proof = takeProof(exchange);
    if (!demandUser) return this.proofs.spend({ proof, purpose });
    const userId = await demandUser(exchange.request);
    if (userId === undefined || userId === null) {
      throw new EmailVerificationException('proof_invalid');
    }
    return this.proofs.spend({ proof, purpose, userId });
  }
}

function allowsGiveBack({ giveBack }: Requirement, error: unknown): boolean {
  if (giveBack !== 'on-4xx') return giveBack !== 'never';
  return error instanceof HttpException && error.getStatus() >= 400 && error.getStatus() < 500;
}

function takeProof({ request: { headers, body }, args }: Exchange): string | undefined {
  const proof = headers[PROOF_HEADER.toLowerCase()] || fieldOf(args ?? body, PROOF_FIELD);
  // The field leaves the body, where the host's `forbidNonWhitelisted` would refuse it.
  if (!args) {
    for (const name of [PROOF_FIELD, camelCase(PROOF_FIELD)]) {
      Reflect.deleteProperty(Object(body) as object, name);
    }
  }
  return typeof proof === 'string' ? proof : undefined;
}
