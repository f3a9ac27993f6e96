import { logger } from './logger';

const REPEAT_AFTER_MS = 30_000;

/** Logs an error that every request would repeat, at most once in 30 seconds. */
export class OutageLog {
  private lastMessage = '';
  private lastAt = 0;

  report(message: string): void {
    const now = performance.now();
    if (message === this.lastMessage && now < this.lastAt + REPEAT_AFTER_MS) return;
    this.lastMessage = message;
    this.lastAt = now;
    logger.error(message);
  }
}
