import {
  Controller,
  Inject,
  Post,
  Req,
  RequestMethod,
  Res,
  UseGuards,
  type Type,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { logger } from '../../common/logger';
import { EmailVerificationService } from '../../email-verification.service';
import { SETTINGS, type Settings } from '../../options/settings';
import type { StaticOptions } from '../../options/static-options';
import { TOKEN_FIELD } from '../../protocol/wire-names';
import { controllersWithRoute } from '../app-routes';
import { ClientIdentifier } from '../client-identifier';
import { applyControllerDecorators } from '../controller-decorators';
import { withErrorHeaders } from '../error-headers';
import type { HttpRequest, HttpResponse } from '../http.types';
import { ApiRoute } from '../openapi/decorators';
import { ApiSchema, setExample } from '../openapi/schema';
import { CountedAs, EmailVerificationThrottlerGuard } from '../throttle/throttler.guard';
import { ChannelGuard } from './channel.guard';
import { readBody } from './read-body';
import { RequestRoute } from './request-route';
import { isLinkLookUp, RequestDto, TokenDto, VerifyDto } from './request.dto';
import {
  toChallengeResponse,
  toProofResponse,
  type ChallengeResponse,
  type IssuedResponse,
  type ProofResponse,
} from './response.dto';
import { TokenTransport } from './token-transport';

const PASS_THROUGH = { passthrough: true };

/** Makes new classes for each app, because `controllerDecorators` and an OpenAPI example are written onto them. */
export function createController({ path, controllerDecorators }: StaticOptions): Type {
  @ApiSchema('RequestBody')
  class AppRequestDto extends RequestDto {}

  @Controller(path)
  @UseGuards(ChannelGuard, EmailVerificationThrottlerGuard)
  class EmailVerificationController {
    constructor(
      @Inject(SETTINGS) settings: Settings,
      private readonly requests: RequestRoute,
      private readonly tokens: TokenTransport,
      private readonly service: EmailVerificationService,
      private readonly clients: ClientIdentifier,
      modules: ModulesContainer,
    ) {
      reportIfSecond(EmailVerificationController, modules, path);
      setExample(AppRequestDto, 'purpose', settings.purposes[0]);
    }

    @Post('request')
    // A look-up sends nothing, so it must not use up the client's emails.
    @CountedAs(({ body }) => (isLinkLookUp(body) ? 'check' : 'send'))
    @ApiRoute('request', AppRequestDto)
    request(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<IssuedResponse> {
      return withErrorHeaders(response, async () => {
        const issued = await this.requests.handle(request);
        this.tokens.keepFor(request, response, issued.token, issued.tokenExpiresIn);
        const token = this.tokens.usesCookie ? {} : { [TOKEN_FIELD]: issued.token };
        return Object.assign(token, toChallengeResponse(issued), { resumed: issued.resumed });
      });
    }

    @Post('resend')
    @CountedAs(() => 'send')
    @ApiRoute('resend', TokenDto)
    resend(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<ChallengeResponse> {
      return withErrorHeaders(response, async () => {
        const token = readBody(TokenDto, request.body, this.tokens.read(request))[TOKEN_FIELD];
        const client = this.clients.identify(request);
        const challenge = await this.service.resend({ token, client });
        // A fresh code may have extended the token's lifetime.
        this.tokens.keepFor(request, response, token, challenge.tokenExpiresIn);
        return toChallengeResponse(challenge);
      });
    }

    @Post('verify')
    @CountedAs(() => 'verify')
    @ApiRoute('verify', VerifyDto)
    verify(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<ProofResponse> {
      return withErrorHeaders(response, async () => {
        const body = readBody(VerifyDto, request.body, this.tokens.read(request));
        const { [TOKEN_FIELD]: token, otp, idempotency_key: idempotencyKey } = body;
        return toProofResponse(await this.service.verify({ token, otp, idempotencyKey }));
      });
    }

    @Post('status')
    @ApiRoute('status', TokenDto)
    status(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<ChallengeResponse> {
      return withErrorHeaders(response, async () => {
        const token = readBody(TokenDto, request.body, this.tokens.read(request))[TOKEN_FIELD];
        const challenge = await this.service.status({ token });
        this.tokens.keepFor(request, response, token, challenge.tokenExpiresIn);
        return toChallengeResponse(challenge);
      });
    }

    @Post('cancel')
    @ApiRoute('cancel', TokenDto)
    cancel(@Req() request: HttpRequest, @Res(PASS_THROUGH) response: HttpResponse): Promise<void> {
      return withErrorHeaders(response, async () => {
        const token = readBody(TokenDto, request.body, this.tokens.read(request))[TOKEN_FIELD];
        await this.service.cancel({ token });
        this.tokens.keepFor(request, response, token, 0);
      });
    }
  }

  applyControllerDecorators(EmailVerificationController, controllerDecorators);
  return EmailVerificationController;
}

function reportIfSecond(controller: Type, modules: ModulesContainer, path: string): void {
  const [first] = controllersWithRoute(modules, RequestMethod.POST, `${path}/request`).filter(
    ({ name }) => name === controller.name,
  );
  if (first === controller) return;
  logger.error(
    `forRoot() or forRootAsync() is imported twice with the path "${path}". Only the first gets that path's requests, so the second's options and hooks are ignored. Merge them into one.`,
  );
}
