import {
  createParamDecorator,
  ForbiddenException,
  Injectable,
  SetMetadata,
  type CustomDecorator,
  type ExecutionContext,
} from '@nestjs/common';
import { AuthGuard } from '@nestjs/passport';
import type { SignedInUser } from './sessions.service.js';

export type AppRequest = { user?: SignedInUser };

const userOf = (context: ExecutionContext): SignedInUser | undefined =>
  context.switchToHttp().getRequest<AppRequest>().user;

export const CurrentUser = createParamDecorator((_: unknown, context) => userOf(context));

/** Marks the routes that need no session, for an app with a global auth guard. */
export const Public = (): CustomDecorator => SetMetadata('isPublic', true);

@Injectable()
export class JwtGuard extends AuthGuard('jwt') {}

/** Sets `request.user` if there is a session, and lets everyone else pass too. */
@Injectable()
export class OptionalJwtGuard extends AuthGuard('jwt') {
  override handleRequest<TUser>(error: unknown, user: TUser | false): TUser | undefined {
    if (error) throw error;
    return user || undefined;
  }
}

@Injectable()
export class VerifiedGuard extends JwtGuard {
  override async canActivate(context: ExecutionContext): Promise<boolean> {
    await super.canActivate(context);
    if (!userOf(context)?.verified) throw new ForbiddenException('Verify your address first.');
    return true;
  }
}
