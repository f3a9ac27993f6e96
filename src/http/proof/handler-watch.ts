import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { defer, tap, type Observable } from 'rxjs';
import { EmailVerificationException } from '../../common/email-verification.exception';
import type { VerifiedAddress } from '../../rules/proof';
import { callOf } from '../request-context';

/** One call of a handler that a proof has let in. */
export interface ProofUse {
  verified: VerifiedAddress;
  /** `idle` before the pipes and the handler start, and after they have thrown. */
  handler: 'idle' | 'running' | 'succeeded' | 'given back';
}

/** Kept apart from the request object, so that nothing that a client sends can pose as a proof's use. */
export const proofUses = new WeakMap<object, ProofUse>();

/**
 * The innermost interceptor, which sees only the errors of the pipes and the handler. Further out,
 * they look like another interceptor's error, which may come after the handler has done its work.
 */
export const handlerWatch: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return defer(() => {
      const proofUse = proofUses.get(callOf(context));
      // The proof was given back while a slow interceptor held this call up.
      if (!proofUse || proofUse.handler === 'given back') {
        throw new EmailVerificationException('proof_invalid');
      }
      // If another interceptor starts a second run, we cannot know that all runs failed, so the proof stays spent.
      const isOnlyRun = proofUse.handler === 'idle';
      proofUse.handler = isOnlyRun ? 'running' : 'succeeded';
      return next.handle().pipe(
        tap({
          next: () => (proofUse.handler = 'succeeded'),
          error: () => proofUse.handler === 'running' && (proofUse.handler = 'idle'),
        }),
      );
    });
  },
};
