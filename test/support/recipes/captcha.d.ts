import type { BeforeRequestContext } from 'nestjs-email-verification';

export function requireCaptcha(context: BeforeRequestContext): Promise<void>;
