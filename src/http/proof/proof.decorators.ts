import {
  applyDecorators,
  createParamDecorator,
  SetMetadata,
  UseInterceptors,
  type ExecutionContext,
} from '@nestjs/common';
import { ApiProofHeader } from '../openapi/decorators';
import { callOf } from '../request-context';
import { handlerWatch, proofUses } from './handler-watch';
import { ProofInterceptor } from './proof.interceptor';
import {
  PROOF_METADATA,
  type ProofMetadata,
  type RequireVerifiedEmailOptions,
} from './proof.types';

/**
 * Lets one call of a route, query or mutation through for each proof of `purpose`, and refuses the rest
 * with `proof_invalid`. It reads the `Email-Verification-Proof` header, or else the body field
 * `email_verification_proof` or the GraphQL argument `emailVerificationProof`.
 * When your validation or handler throws, the proof is given back, unless it is an action's.
 */
export function RequireVerifiedEmail(
  purpose: string,
  options: RequireVerifiedEmailOptions = {},
): MethodDecorator {
  const requirement = readMetadata(purpose, options);
  const decorate = applyDecorators(
    SetMetadata(PROOF_METADATA, requirement),
    UseInterceptors(ProofInterceptor),
    ApiProofHeader(purpose),
  );
  return (target, key, descriptor) => {
    decorate(target, key, descriptor);
    // On the class too, so that the boot notices when another decorator replaces the handler.
    Reflect.defineMetadata(PROOF_METADATA, requirement, target, key);
    // Once the decorators above this one have added their interceptors, so that ours is the innermost.
    void Promise.resolve().then(() => {
      const final = Object.getOwnPropertyDescriptor(target, key) ?? descriptor;
      UseInterceptors(handlerWatch)(target, key, final);
    });
  };
}

const verifiedAddressParameter = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const proofUse = proofUses.get(callOf(context));
  if (proofUse) return proofUse.verified;
  throw new Error('@VerifiedEmail() needs @RequireVerifiedEmail(purpose) on the same handler.');
});

/** Gives a handler under `@RequireVerifiedEmail` the `VerifiedAddress`. Use it, not an address from the body. */
export function VerifiedEmail(): ParameterDecorator {
  return verifiedAddressParameter();
}

// A misspelt key, or a `userId` that is undefined, would silently demand no user.
function readMetadata(purpose: unknown, options: RequireVerifiedEmailOptions): ProofMetadata {
  if (typeof purpose !== 'string' || purpose === '') {
    throw new TypeError(
      "@RequireVerifiedEmail needs a purpose. Write @RequireVerifiedEmail('sign-up').",
    );
  }
  const { userId, giveBack, ...unknown } = options;
  if (
    Object.keys(unknown).length > 0 ||
    ![undefined, 'always', 'on-4xx', 'never'].includes(giveBack) ||
    ('userId' in options && typeof userId !== 'function')
  ) {
    throw new TypeError(
      "@RequireVerifiedEmail takes { userId?: (request) => id, giveBack?: 'always' | 'on-4xx' | 'never' }.",
    );
  }
  return { purpose, userId, giveBack };
}
