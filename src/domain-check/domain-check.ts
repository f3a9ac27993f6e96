import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logger } from '../common/logger';
import { SETTINGS, type DomainCheckSettings, type Settings } from '../options/settings';
import { SECOND } from '../rules/time';
import { DomainLookup } from './domain-lookup';
import { isCertain, type Verdict } from './verdict';

const CACHE_LIFETIME_MS = 60 * SECOND;
const MAX_CACHED_DOMAINS = 1000;
const MAX_LOOKUPS = 200;
// One domain has any number of subdomains, which must not take all the room if its DNS hangs.
const MAX_LOOKUPS_PER_PARENT = 50;

const WARNINGS = {
  'no answer':
    'checkDomain let a request pass, because a DNS query failed or timed out. If no unknown domain is ever refused, set checkDomain.servers to a recursive resolver. This is logged once.',
  'unreliable resolver':
    'checkDomain lets requests pass while the DNS resolver finds no name servers for even the root or a top-level domain. Set checkDomain.servers to a recursive resolver. This is logged once.',
};

/** The `checkDomain` option. Strangers choose the domains, so all that it holds is bounded. */
@Injectable()
export class DomainCheck implements OnModuleDestroy {
  /** Oldest first. */
  private readonly cache = new Map<string, { verdict: Verdict; expiresAt: number }>();
  private readonly lookups = new Map<string, DomainLookup>();
  private readonly warned = new Set<Verdict>();
  private isClosed = false;

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** Throws `email_undeliverable` if it is certain that this normalised address can get no email. */
  async admit(email: string): Promise<void> {
    const { checkDomain, testCodes } = this.settings;
    if (!checkDomain || testCodes.has(email)) return;
    const domain = email.slice(email.indexOf('@') + 1);
    const verdict = this.cached(domain) ?? (await this.lookUp(domain, checkDomain));
    if (verdict !== 'undeliverable') return;
    throw new EmailVerificationException('email_undeliverable', {
      message: 'The domain of this address cannot receive email.',
    });
  }

  /** Lets the waiting requests pass, so that the server's close does not wait for DNS. */
  onModuleDestroy(): void {
    this.isClosed = true;
    for (const lookup of this.lookups.values()) lookup.cancel();
  }

  private cached(domain: string): Verdict | undefined {
    const entry = this.cache.get(domain);
    return entry && this.settings.clock() < entry.expiresAt ? entry.verdict : undefined;
  }

  /** Undefined if no look-up may begin. */
  private async lookUp(domain: string, options: DomainCheckSettings): Promise<Verdict | undefined> {
    const inFlight = this.lookups.get(domain);
    if (inFlight) return inFlight.verdict;
    if (this.isClosed || !this.hasRoomFor(domain)) return undefined;

    const lookup = new DomainLookup(domain, options);
    this.lookups.set(domain, lookup);
    const verdict = await lookup.verdict.finally(() => this.lookups.delete(domain));
    if (isCertain(verdict)) this.remember(domain, verdict);
    else this.warnOnce(verdict);
    return verdict;
  }

  private hasRoomFor(domain: string): boolean {
    if (this.lookups.size >= MAX_LOOKUPS) return false;
    const parent = parentOf(domain);
    const siblings = [...this.lookups.keys()].filter((other) => parentOf(other) === parent);
    return siblings.length < MAX_LOOKUPS_PER_PARENT;
  }

  private remember(domain: string, verdict: Verdict): void {
    this.cache.delete(domain);
    this.cache.set(domain, { verdict, expiresAt: this.settings.clock() + CACHE_LIFETIME_MS });
    const [oldest = domain] = this.cache.keys();
    if (this.cache.size > MAX_CACHED_DOMAINS) this.cache.delete(oldest);
  }

  private warnOnce(verdict: keyof typeof WARNINGS): void {
    if (this.isClosed || this.warned.has(verdict)) return;
    this.warned.add(verdict);
    logger.warn(WARNINGS[verdict]);
  }
}

/** The last two labels, such as `example.com` for `a.b.example.com`. */
function parentOf(domain: string): string {
  return domain.split('.').slice(-2).join('.');
}
