import {
  HttpException,
  Injectable,
  Optional,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  type OnModuleInit,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { catchError, finalize, type Observable } from 'rxjs';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { camelCase, fieldOf, PROOF_FIELD, PROOF_HEADER } from '../../protocol/wire-names';
import { ProofFlow, type SpentProof } from '../../flows/proof.flow';
import { readSignedInUser } from '../../purposes/hook-results';
import { Purposes } from '../../purposes/purposes';
import { callOf, requestContextOf, type RequestContext } from '../request-context';
import { withErrorHeaders } from '../error-headers';
import type { HttpRequest } from '../http.types';
import { requireModule } from '../missing-module';
import { proofUses, type ProofUse } from './handler-watch';
import { PROOF_METADATA, type ProofMetadata } from './proof.types';

const DECORATOR = '@RequireVerifiedEmail';
const MULTIPART_MESSAGE = `The proof was not found, since the multipart body has not been parsed yet. Put @RequireVerifiedEmail above @UseInterceptors(FileInterceptor(...)), or send the proof in the ${PROOF_HEADER} header.`;

/** An interceptor and not a guard, because it must see the app's pipes and handler fail. */
@Injectable()
export class ProofInterceptor implements NestInterceptor, OnModuleInit {
  constructor(
    private readonly reflector: Reflector,
    @Optional() private readonly proofs?: ProofFlow,
    @Optional() private readonly purposes?: Purposes,
  ) {}

  onModuleInit(): void {
    requireModule(this.proofs, DECORATOR);
  }

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const requirement = this.reflector.get<ProofMetadata>(PROOF_METADATA, context.getHandler());
    const requestContext = requestContextOf(context);
    // Spent before the handler runs, so that of many racing requests only one gets in.
    const spent = await withErrorHeaders(requestContext.response, () =>
      this.spend(requirement, requestContext),
    );
    const proofUse: ProofUse = { verified: spent.verified, handler: 'idle' };
    proofUses.set(callOf(context), proofUse);

    return next.handle().pipe(
      catchError(async (error: unknown) => {
        if (proofUse.handler === 'idle' && this.allowsGiveBack(requirement, error)) {
          proofUse.handler = 'given back';
          await spent.giveBack();
        }
        throw error;
      }),
      finalize(() => proofUse.handler !== 'given back' && spent.keep()),
    );
  }

  private async spend(
    { purpose, userId: userIdOf }: ProofMetadata,
    requestContext: RequestContext,
  ): Promise<SpentProof> {
    const proofs = requireModule(this.proofs, DECORATOR);
    const purposes = requireModule(this.purposes, DECORATOR);
    const proof = takeProof(requestContext);
    if (!proof && isUnparsedMultipart(requestContext.request)) {
      throw new EmailVerificationException('proof_invalid', { message: MULTIPART_MESSAGE });
    }
    if (!userIdOf && !purposes.needsUser(purpose)) return proofs.spend({ proof, purpose });
    const { request } = requestContext;
    const userId = userIdOf
      ? readSignedInUser(`The userId option of ${DECORATOR}`, await userIdOf(request))
      : await purposes.currentUserId(purpose, request);
    if (userId === undefined) throw new EmailVerificationException('proof_invalid');
    return proofs.spend({ proof, purpose, userId });
  }

  private allowsGiveBack({ purpose, giveBack }: ProofMetadata, error: unknown): boolean {
    // An action's handler may have moved money before it failed.
    giveBack ??= this.purposes?.isAction(purpose) ? 'never' : 'always';
    if (giveBack !== 'on-4xx') return giveBack !== 'never';
    return error instanceof HttpException && error.getStatus() >= 400 && error.getStatus() < 500;
  }
}

function isUnparsedMultipart({ headers, body }: HttpRequest): boolean {
  return (
    /^multipart\//i.test(headers['content-type'] ?? '') &&
    Object.keys(Object(body) as object).length === 0
  );
}

function takeProof({ request: { headers, body }, args }: RequestContext): string | undefined {
  const proof = headers[PROOF_HEADER.toLowerCase()] || fieldOf(args ?? body, PROOF_FIELD);
  // The field leaves the body, where the app's `forbidNonWhitelisted` would refuse it.
  if (!args) {
    for (const name of [PROOF_FIELD, camelCase(PROOF_FIELD)]) {
      Reflect.deleteProperty(Object(body) as object, name);
    }
  }
  return typeof proof === 'string' ? proof : undefined;
}
