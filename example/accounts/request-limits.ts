import {
  BadRequestException,
  Injectable,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { ThrottlerGuard, type ThrottlerRequest } from '@nestjs/throttler';

const MAX_BODY_DEPTH = 20;

/** Counts under keys of its own. With a global guard's keys, each request would count twice. */
@Injectable()
export class RouteThrottlerGuard extends ThrottlerGuard {
  protected override handleRequest(request: ThrottlerRequest): Promise<boolean> {
    return super.handleRequest({
      ...request,
      generateKey: (...parts) => `route-${request.generateKey(...parts)}`,
    });
  }
}

/**
 * Refuses a body whose nesting would overflow the stack in `ValidationPipe`. It is a guard, so that
 * it also runs before an app's global pipe.
 */
@Injectable()
export class BodyDepthGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const { body } = context.switchToHttp().getRequest<{ body?: unknown }>();
    if (isDeeperThan(MAX_BODY_DEPTH, body)) {
      throw new BadRequestException('The body is nested too deeply.');
    }
    return true;
  }
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((child) => isDeeperThan(depth - 1, child));
}
