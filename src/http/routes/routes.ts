import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { EmailVerificationService } from '../../email-verification.service';
import { readSubject } from '../../flows/inputs';
import { SETTINGS, type Settings } from '../../options/settings';
import type { Challenge } from '../../common/challenge.types';
import { MAX_FIELD_LENGTH } from '../../rules/text-field';
import { OtpDto, readBody, RequestDto } from './body.dto';
import { ClientIdentifier } from '../client-identifier';
import type { HttpRequest, HttpResponse } from '../http.types';
import { TOKEN_TRANSPORT, type TokenTransport } from './token-transport';
import { challengeToJson, verificationToJson } from '../wire';

/** Translates between HTTP and the service. The controller only declares the routes. */
@Injectable()
export class Routes {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(TOKEN_TRANSPORT) private readonly tokens: TokenTransport,
    private readonly service: EmailVerificationService,
    private readonly clients: ClientIdentifier,
  ) {}

  async request(request: HttpRequest, response: HttpResponse): Promise<object> {
    const { email, purpose, locale } = readBody(RequestDto, request.body);
    // The hook gets the normalised address, so that no spelling slips past a policy.
    const decision = await this.settings.beforeRequest?.({
      ...readSubject({ email, purpose }, this.settings),
      request,
    });
    const issued = await withRetryAfter(
      response,
      this.service.request({
        email,
        purpose,
        locale: `${locale ?? ''},${request.headers['accept-language'] ?? ''}`.slice(
          0,
          MAX_FIELD_LENGTH,
        ),
        client: this.clients.identify(request),
        userId: decision?.userId,
        skipMail: decision?.skipMail,
      }),
    );
    return {
      ...this.tokens.issue(request, response, issued.token, issued.tokenExpiresIn),
      ...challengeToJson(issued),
    };
  }

  resend(request: HttpRequest, response: HttpResponse): Promise<object> {
    return this.answerWithChallenge(request, response, (token) =>
      withRetryAfter(
        response,
        this.service.resend({ token, client: this.clients.identify(request) }),
      ),
    );
  }

  async verify(request: HttpRequest): Promise<object> {
    const token = this.tokens.read(request);
    const { otp } = readBody(OtpDto, request.body);
    return verificationToJson(await this.service.verify({ token, otp }));
  }

  status(request: HttpRequest, response: HttpResponse): Promise<object> {
    return this.answerWithChallenge(request, response, (token) => this.service.status({ token }));
  }

  async cancel(request: HttpRequest, response: HttpResponse): Promise<void> {
    const token = this.tokens.read(request);
    await this.service.cancel({ token });
    this.tokens.keepFor(request, response, token, 0);
  }

  private async answerWithChallenge(
    request: HttpRequest,
    response: HttpResponse,
    load: (token: string) => Promise<Challenge>,
  ): Promise<object> {
    const token = this.tokens.read(request);
    const challenge = await load(token);
    // A fresh code may have lengthened the token's life.
    this.tokens.keepFor(request, response, token, challenge.tokenExpiresIn);
    return challengeToJson(challenge);
  }
}

// Set here and not in a filter, so that the header survives the host's own exception filter.
async function withRetryAfter<T>(response: HttpResponse, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const wait =
      error instanceof EmailVerificationException ? error.details.retry_after : undefined;
    if (wait !== undefined) response.header('Retry-After', String(wait));
    throw error;
  }
}
