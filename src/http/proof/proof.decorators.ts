import {
  applyDecorators,
  createParamDecorator,
  SetMetadata,
  UseInterceptors,
  type ExecutionContext,
} from '@nestjs/common';
import type { VerifiedAddress } from '../../rules/proof';
import { DocumentedProof } from '../openapi/decorators';
import { ProofInterceptor, REQUIRED_PURPOSE, verifiedAddresses } from './proof.interceptor';

/**
 * Lets one request through for each proof of `purpose`, and refuses the rest with `proof_invalid`.
 * It reads the `Email-Verification-Proof` header, or takes `email_verification_proof` out of the body.
 * When your validation or handler throws, the proof is given back.
 */
export function RequireVerifiedEmail(purpose: string): MethodDecorator {
  if (typeof purpose !== 'string' || purpose === '') {
    throw new TypeError(
      "@RequireVerifiedEmail needs a purpose. Write @RequireVerifiedEmail('sign-up').",
    );
  }
  return applyDecorators(
    SetMetadata(REQUIRED_PURPOSE, purpose),
    UseInterceptors(ProofInterceptor),
    DocumentedProof(purpose),
  );
}

const verifiedAddressParameter = createParamDecorator(
  (_data: unknown, context: ExecutionContext): VerifiedAddress => {
    const verified = verifiedAddresses.get(context.switchToHttp().getRequest<object>());
    if (!verified) {
      throw new Error('@VerifiedEmail() needs @RequireVerifiedEmail(purpose) on the same handler.');
    }
    return verified;
  },
);

/** Gives a handler under `@RequireVerifiedEmail` the `VerifiedAddress`. Use it, not an address from the body. */
export function VerifiedEmail(): ParameterDecorator {
  return verifiedAddressParameter();
}
