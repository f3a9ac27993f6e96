import { Module, type NestModule } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { PATH } from '../app-routes';
import { CHUNK_PATH, SCRIPT } from './element-files';

/** The metadata that marks the handler of our `element.js`. */
export const SCRIPT_ROUTE = Symbol('email verification script route');

interface Route {
  method: string;
  url: string;
  handler: object;
}

interface Fastify {
  addHook(name: 'onRoute', hook: (route: Route) => void): void;
}

/**
 * Fastify refuses to start with two routes for one path, and a plugin may add the app's own `element.js`
 * after ours. So ours becomes a pattern that matches only that name. A plain path wins over a pattern.
 */
@Module({})
export class FastifyRouteModule implements NestModule {
  private readonly expectedScripts = new Set<string>();

  constructor(private readonly adapterHost: HttpAdapterHost) {}

  // Nest calls this once it has the adapter, and before it adds any route.
  configure(): void {
    const { httpAdapter } = this.adapterHost;
    if (httpAdapter?.getType() !== 'fastify') return;
    httpAdapter.getInstance<Fastify>().addHook('onRoute', (route) => {
      if (!this.isOurScript(route)) return;
      route.url = route.url.replace(/element\.js$/, () => ':script(^element\\.js$)');
    });
  }

  // Before 10.2, Nest gives Fastify handlers without their metadata. Our script is then the first
  // one that is added beside our chunks, since Nest adds a controller's routes together.
  private isOurScript({ method, url, handler }: Route): boolean {
    const route = `${method} ${url}`;
    if (url.endsWith(CHUNK_PATH)) this.expectedScripts.add(route.replace(CHUNK_PATH, SCRIPT));
    const isExpected = this.expectedScripts.delete(route);
    return Reflect.hasMetadata(PATH, handler)
      ? Reflect.hasMetadata(SCRIPT_ROUTE, handler)
      : isExpected;
  }
}
