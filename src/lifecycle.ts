import type { Server } from 'node:http';
import {
  Inject,
  Injectable,
  Optional,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { logUnexpected } from './common/log-unexpected';
import { Delivery } from './delivery/delivery';
import { OutboxPoller } from './delivery/outbox-poller';
import { EventBus } from './events/event-bus';
import { SETTINGS, type Settings } from './options/settings';
import { Database } from './storage/sql/database';
import { Purger } from './storage/purger';

/** Starts and stops the module's parts in order. Nest would call the hooks of one module all at once. */
@Injectable()
export class Lifecycle implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  private stopped: Promise<unknown> | undefined;
  private closed: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly poller: OutboxPoller,
    private readonly dispatcher: Delivery,
    private readonly purger: Purger,
    private readonly database: Database,
    private readonly events: EventBus,
    @Optional() adapterHost?: HttpAdapterHost,
  ) {
    // Only `LazyModuleLoader` makes a module while the server listens, and it runs no hooks.
    const server = adapterHost?.httpAdapter?.getHttpServer() as Server | undefined;
    if (server?.listening) {
      poller.start();
      server.once('close', () => void this.onApplicationShutdown().catch(logUnexpected));
    }
  }

  onApplicationBootstrap(): void {
    this.poller.start();
  }

  /** Runs while the server still takes requests, and before the host's mailer and data source close. */
  async onModuleDestroy(): Promise<void> {
    this.database.prepareToClose();
    await (this.stopped ??= Promise.all([
      this.poller.stop(),
      this.purger.stop(),
      this.isInline ? undefined : this.dispatcher.close(),
    ]));
  }

  /** Runs once the server has closed. Inline mail has no next process to wait for, so it goes until now. */
  onApplicationShutdown(): Promise<void> {
    return (this.closed ??= this.close());
  }

  private get isInline(): boolean {
    return this.settings.delivery.mode === 'inline';
  }

  private async close(): Promise<void> {
    await this.onModuleDestroy();
    if (this.isInline) await this.dispatcher.close();
    this.events.close();
    await this.database.close();
  }
}
