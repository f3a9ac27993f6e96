import { Injectable, type ExecutionContext, type Provider } from '@nestjs/common';
import { APP_GUARD, Reflector } from '@nestjs/core';
import { JwtGuard } from '../auth/guards.js';

@Injectable()
class GlobalJwtGuard extends JwtGuard {
  constructor(private readonly reflector: Reflector) {
    super();
  }

  override async canActivate(context: ExecutionContext): Promise<boolean> {
    const targets = [context.getHandler(), context.getClass()];
    if (this.reflector.getAllAndOverride<boolean>('isPublic', targets)) return true;
    return (await super.canActivate(context)) === true;
  }
}

/** Add this to a module's `providers`, and each route needs a session unless it is `@Public()`. */
export const globalGuard: Provider = { provide: APP_GUARD, useClass: GlobalJwtGuard };
