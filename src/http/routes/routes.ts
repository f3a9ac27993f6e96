import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationService } from '../../email-verification.service';
import { readSubject } from '../../flows/inputs';
import { SETTINGS, type Settings } from '../../options/settings';
import type { Challenge } from '../../protocol/challenge.types';
import { MAX_FIELD_LENGTH } from '../../rules/text-field';
import { readRequestBody, readVerifyBody } from './body';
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
    const { email, purpose, locale } = readRequestBody(request.body);
    // The hook gets the normalised address, so that no spelling slips past a policy.
    const decision = await this.settings.beforeRequest?.({
      ...readSubject({ email, purpose }, this.settings),
      request,
    });
    // Field by field, so that nothing else that a hook returns can change the address.
    const issued = await this.service.request({
      email,
      purpose,
      locale: `${locale ?? ''},${request.headers['accept-language'] ?? ''}`.slice(
        0,
        MAX_FIELD_LENGTH,
      ),
      client: this.clients.identify(request),
      userId: decision?.userId,
      skipMail: decision?.skipMail,
      notice: decision?.notice,
      trusted: decision?.trusted,
      context: decision?.context,
    });
    return {
      ...this.tokens.issue(request, response, issued.token, issued.tokenExpiresIn),
      ...challengeToJson(issued),
    };
  }

  resend(request: HttpRequest, response: HttpResponse): Promise<object> {
    return this.answerWithChallenge(request, response, (token) =>
      this.service.resend({ token, client: this.clients.identify(request) }),
    );
  }

  async verify(request: HttpRequest): Promise<object> {
    const token = this.tokens.read(request);
    return verificationToJson(
      await this.service.verify({ token, ...readVerifyBody(request.body) }),
    );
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
