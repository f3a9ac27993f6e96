import type { EmailVerificationOptions } from 'nestjs-email-verification';

export declare const baseOptions: EmailVerificationOptions;
