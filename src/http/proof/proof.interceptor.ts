import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { catchError, tap, type Observable } from 'rxjs';
import { ProofFlow } from '../../flows/proof.flow';
import type { VerifiedAddress } from '../../rules/proof';
import type { HttpRequest } from '../http.types';
import { PROOF_FIELD, PROOF_HEADER } from '../wire';

export const REQUIRED_PURPOSE = Symbol('email verification purpose');

/** Beside the request and not on it, so that nothing that a client sends can pose as a result. */
export const verifiedAddresses = new WeakMap<object, VerifiedAddress>();

/** An interceptor and not a guard, because it must see the host's pipes and handler fail. */
@Injectable()
export class ProofInterceptor implements NestInterceptor {
  constructor(
    private readonly proofs: ProofFlow,
    private readonly reflector: Reflector,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<HttpRequest>();
    const purpose = this.reflector.get<string>(REQUIRED_PURPOSE, context.getHandler());
    // Spent before the handler runs, so that of many racing requests only one gets in.
    const spent = await this.proofs.spend({ proof: takeProof(request), purpose });
    verifiedAddresses.set(request, spent.verified);

    return next.handle().pipe(
      tap({ complete: () => spent.keep() }),
      catchError(async (error: unknown) => {
        await spent.giveBack();
        throw error;
      }),
    );
  }
}

// The field leaves the body, where the host's `forbidNonWhitelisted` would refuse it.
function takeProof({ headers, body }: HttpRequest): string | undefined {
  const fields = Object(body) as Record<string, unknown>;
  const proof = headers[PROOF_HEADER.toLowerCase()] || fields[PROOF_FIELD];
  Reflect.deleteProperty(fields, PROOF_FIELD);
  return typeof proof === 'string' ? proof : undefined;
}
