import type { BeforeRequestContext } from 'nestjs-email-verification';

export function refuseDisposable(context: BeforeRequestContext): void;
