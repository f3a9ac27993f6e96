export { EmailVerificationException } from './common/email-verification.exception';
export { EmailVerificationModule } from './email-verification.module';
export { EmailVerificationService } from './email-verification.service';
export { RequireVerifiedEmail, VerifiedEmail } from './http/proof/proof.decorators';
export { EmailVerificationThrottlerGuard } from './http/throttle/throttler.guard';
export { PermanentMailError } from './delivery/transports/permanent-mail.error';
export { VerificationPurpose } from './purposes/purpose.decorator';
export { normalizeEmail } from './rules/email-address';
export { EmailVerificationChallenge } from './storage/sql/challenge.entity';
export { emailVerificationEntities, emailVerificationMigrations } from './storage/sql/schema';

export type { EmailVerificationErrorCode } from './protocol/error-codes';
export type { EmailVerificationEvent } from './events/event.types';
export type { IssuedChallenge, Verification } from './flows/flow.types';
export type { MailContext, RenderedMail, VerificationMail } from './mail/mail.types';
export type {
  EmailVerificationAsyncOptions,
  EmailVerificationModuleOptions,
  EmailVerificationOptionsFactory,
} from './options/module-options.types';
export type {
  BeforeRequestContext,
  BeforeRequestResult,
  EmailVerificationOptions,
} from './options/options.types';
export type { Challenge } from './protocol/challenge.types';
export type { PurposeHandler } from './purposes/purpose.types';
export type { VerifiedAddress } from './rules/proof';
