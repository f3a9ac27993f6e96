import { Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { EmailVerificationService } from '../../email-verification.service';
import type { IssuedChallenge } from '../../flows/flow.types';
import { readPurpose, readSubject } from '../../flows/inputs';
import { ResumeFlow } from '../../flows/resume.flow';
import { Purposes } from '../../purposes/purposes';
import { MAX_FIELD_LENGTH } from '../../rules/text-field';
import { ClientIdentifier } from '../client-identifier';
import type { HttpRequest } from '../http.types';
import { readBody } from './read-body';
import { isOn, isLinkLookUp, LinkLookUpDto, RequestDto } from './request.dto';

/** What `/request` does: it asks the app's hooks, and then opens or resumes a challenge. */
@Injectable()
export class RequestRoute {
  constructor(
    private readonly purposes: Purposes,
    private readonly service: EmailVerificationService,
    private readonly resumes: ResumeFlow,
    private readonly clients: ClientIdentifier,
  ) {}

  handle(request: HttpRequest): Promise<IssuedChallenge> {
    return isLinkLookUp(request.body) ? this.lookUpLink(request) : this.requestCode(request);
  }

  private async requestCode(request: HttpRequest): Promise<IssuedChallenge> {
    const body = readBody(RequestDto, request.body);
    // The hooks get the normalised address, so that no spelling slips past a policy.
    const { email, purpose } = readSubject(body, this.purposes);
    const userId = await this.admit(purpose, request);
    const decision = await this.purposes.beforeRequest({
      email,
      purpose,
      ...(userId !== undefined && { userId }),
      request,
    });
    const languages = [decision.locale, body.locale, request.headers['accept-language']];
    const issued = await this.service.request({
      ...decision,
      email,
      purpose,
      locale: languages
        .filter((tag) => typeof tag === 'string')
        .join()
        .slice(0, MAX_FIELD_LENGTH),
      client: this.clients.identify(request),
      // Never for a hook's `userId`: the hook may have looked it up by address.
      resume: userId !== undefined && !isOn(body.new_challenge),
    });
    return userId === undefined ? issued : { resumed: false, ...issued };
  }

  private async lookUpLink(request: HttpRequest): Promise<IssuedChallenge> {
    const body = readBody(LinkLookUpDto, request.body);
    const purpose = readPurpose(body.purpose, this.purposes);
    const userId = await this.admit(purpose, request);
    const found = userId && (await this.resumes.ofLink(userId, purpose, body.link_reference));
    if (found) return found;
    throw new EmailVerificationException('token_invalid', {
      message: 'No challenge of a signed-in user has this reference.',
    });
  }

  /** Refuses a caller who may not use this purpose. Returns the signed-in user, if it needs one. */
  private async admit(purpose: string, request: HttpRequest): Promise<string | undefined> {
    // Only the app may choose an action's address and details.
    if (this.purposes.isAction(purpose)) throw new EmailVerificationException('purpose_unknown');
    if (!this.purposes.needsUser(purpose)) return undefined;
    const userId = await this.purposes.currentUserId(purpose, request);
    if (userId === undefined) throw new EmailVerificationException('sign_in_required');
    return userId;
  }
}
