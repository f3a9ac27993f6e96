import type { BeforeRequestContext, BeforeRequestResult } from 'nestjs-email-verification';

export function tenantOf(context: BeforeRequestContext): BeforeRequestResult;
