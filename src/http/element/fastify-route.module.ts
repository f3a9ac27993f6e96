import { Module, type NestModule } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';

/** The metadata that marks the handler of our `element.js`. */
export const SCRIPT_ROUTE = Symbol('email verification script route');

interface Fastify {
  addHook(name: 'onRoute', hook: (route: { url: string; handler: object }) => void): void;
}

/**
 * Fastify refuses to start with two routes for one path, and a plugin may add the app's own `element.js`
 * after ours. So ours becomes a pattern that matches only that name. A plain path wins over a pattern.
 */
@Module({})
export class FastifyRouteModule implements NestModule {
  constructor(private readonly adapterHost: HttpAdapterHost) {}

  // Nest calls this once it has the adapter, and before it adds any route.
  configure(): void {
    const { httpAdapter } = this.adapterHost;
    if (httpAdapter?.getType() !== 'fastify') return;
    httpAdapter.getInstance<Fastify>().addHook('onRoute', (route) => {
      if (!Reflect.hasMetadata(SCRIPT_ROUTE, route.handler)) return;
      route.url = route.url.replace(/element\.js$/, () => ':script(^element\\.js$)');
    });
  }
}
