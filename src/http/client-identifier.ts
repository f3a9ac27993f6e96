import { Inject, Injectable } from '@nestjs/common';
import { logger } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import { parseClient } from '../rules/client';
import { MAX_FIELD_LENGTH } from '../rules/text-field';
import type { HttpRequest } from './http.types';

const FORWARDING_HEADERS = ['x-forwarded-for', 'forwarded', 'x-real-ip'];

/** Says who "one client" is. It never reads a forwarding header itself: anyone can write those. */
@Injectable()
export class ClientIdentifier {
  private warned = false;

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  identify(request: HttpRequest): string {
    const key: unknown = this.settings.clientKey?.(request);
    if (typeof key === 'string' && key !== '') return key.slice(0, MAX_FIELD_LENGTH);
    if (typeof key === 'number') return String(key);
    if (key) {
      throw new TypeError(
        'EmailVerificationModule: clientKey must return a string, and cannot be async.',
      );
    }

    // A getter that parses the forwarding header anew each time.
    const { ip = '' } = request;
    if (ip === request.socket?.remoteAddress) this.warnOfUntrustedProxy(request, ip);
    return ip.slice(0, MAX_FIELD_LENGTH);
  }

  private warnOfUntrustedProxy({ headers }: HttpRequest, ip: string): void {
    if (this.warned) return;
    const namesAnother = (name: string): boolean =>
      headers[name] !== undefined && !String(headers[name]).includes(parseClient(ip).name);
    if (!FORWARDING_HEADERS.some(namesAnother)) return;
    this.warned = true;
    logger.warn(
      'Requests carry forwarding headers, but the app trusts no proxy, so all users behind it share one limit. Set "trust proxy" (Express), "trustProxy" (Fastify), or the clientKey option.',
    );
  }
}
