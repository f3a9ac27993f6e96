import type { Server } from 'node:http';
import {
  Injectable,
  Optional,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { logUnexpected } from './common/logger';
import { Delivery } from './delivery/delivery';
import { EventBus } from './events/event-bus';
import { Purger } from './storage/purger';
import { Store } from './storage/store';

/** Starts and stops the module's parts in order. Nest would call the hooks of one module all at once. */
@Injectable()
export class Lifecycle implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  private stopped: Promise<unknown> | undefined;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly delivery: Delivery,
    private readonly purger: Purger,
    private readonly store: Store,
    private readonly events: EventBus,
    @Optional() adapterHost?: HttpAdapterHost,
  ) {
    // Only `LazyModuleLoader` makes a module while the server listens, and it runs no hooks.
    const server = adapterHost?.httpAdapter?.getHttpServer() as Server | undefined;
    if (server?.listening) {
      delivery.start?.();
      server.once('close', () => void this.onApplicationShutdown().catch(logUnexpected));
    }
  }

  onApplicationBootstrap(): void {
    this.delivery.start?.();
  }

  /** Runs while the server still takes requests, and before the app's mailer and data source close. */
  async onModuleDestroy(): Promise<void> {
    this.store.prepareToClose?.();
    await (this.stopped ??= Promise.all([this.purger.stop(), this.delivery.stop?.()]));
  }

  /** Runs once the server has closed. */
  onApplicationShutdown(): Promise<void> {
    return (this.closed ??= this.close());
  }

  private async close(): Promise<void> {
    await this.onModuleDestroy();
    await this.delivery.close?.();
    this.events.close();
    await this.store.close();
  }
}
