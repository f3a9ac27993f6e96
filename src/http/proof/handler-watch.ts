import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { defer, tap, type Observable } from 'rxjs';
import { EmailVerificationException } from '../../common/email-verification.exception';
import type { VerifiedAddress } from '../../rules/proof';
import { callOf } from '../request-context';

/** One call of a handler that a proof has let in. */
export interface ProofUse {
  verified: VerifiedAddress;
  /** `idle` before the pipes and the handler start, and after they have thrown. */
  handler: 'idle' | 'running' | 'succeeded' | 'barred';
}

/** Beside the request and not on it, so that nothing that a client sends can pose as a result. */
export const proofUses = new WeakMap<object, ProofUse>();

/**
 * Stands innermost, where it sees the pipes and the handler alone. From further out, their errors
 * look the same as those of another interceptor, which may come while the handler runs or after it.
 */
export const handlerWatch: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return defer(() => {
      const proofUse = proofUses.get(callOf(context));
      // The proof was given back while a slow interceptor held this call up.
      if (!proofUse || proofUse.handler === 'barred') {
        throw new EmailVerificationException('proof_invalid');
      }
      // Another interceptor may call the handler again, and nothing then says that all its runs have failed.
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
