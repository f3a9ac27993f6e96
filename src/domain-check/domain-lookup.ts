import { Resolver } from 'node:dns/promises';
import type { DomainCheckSettings } from '../options/settings';
import { SECOND } from '../rules/time';
import { ServerLookup } from './server-lookup';
import { isCertain, type Verdict } from './verdict';

// Node sends a query again after this long at the latest, and then drops the first answer.
const MAX_ATTEMPT_MS = 5 * SECOND;

/**
 * The look-up of one domain, which begins at once and ends within `timeoutSeconds`. It asks the servers
 * in order, and takes the first certain verdict. Node's own failover would stop at a server failure or
 * a refusal, and would drop a slow server's answer.
 */
export class DomainLookup {
  readonly verdict: Promise<Verdict>;
  private readonly lookups: ServerLookup[];

  constructor(domain: string, { servers, timeoutSeconds }: DomainCheckSettings) {
    const timeoutMs = timeoutSeconds * SECOND;
    this.lookups = createResolvers(servers).map((resolver) => new ServerLookup(domain, resolver));
    const headStartMs = Math.min(timeoutMs / (this.lookups.length + 1), MAX_ATTEMPT_MS);
    const timer = setTimeout(() => this.cancel(), timeoutMs);
    this.verdict = firstCertainVerdict(this.lookups, headStartMs).finally(() => {
      clearTimeout(timer);
      this.cancel();
    });
  }

  /** Queries that are open or still to come get no answer. */
  cancel(): void {
    for (const lookup of this.lookups) lookup.cancel();
  }
}

/** Each look-up begins when the one before it has failed or has had its head start. */
function firstCertainVerdict(lookups: ServerLookup[], headStartMs: number): Promise<Verdict> {
  return new Promise((resolve, reject) => {
    const verdicts: Verdict[] = [];
    const waiting = [...lookups];
    let timer: NodeJS.Timeout | undefined;
    const beginNext = (): void => {
      clearTimeout(timer);
      waiting.shift()?.run().then(note, reject);
      if (waiting.length > 0) timer = setTimeout(beginNext, headStartMs);
    };
    const note = (verdict: Verdict): void => {
      verdicts.push(verdict);
      if (!verdicts.some(isCertain) && verdicts.length < lookups.length) return beginNext();
      clearTimeout(timer);
      resolve(verdict);
    };
    beginNext();
  });
}

// Each look-up has its own, because `cancel` ends all of a resolver's queries, and a shared one may
// cache the root.
function createResolvers(servers: readonly string[] | undefined): Resolver[] {
  if (servers) return servers.map(createResolverFor);
  const system = new Resolver({ timeout: MAX_ATTEMPT_MS });
  const systemServers = system.getServers();
  // A lone server stays as the system has set it, since `getServers` drops an IPv6 zone.
  return systemServers.length > 1 ? systemServers.map(createResolverFor) : [system];
}

function createResolverFor(server: string): Resolver {
  const resolver = new Resolver({ timeout: MAX_ATTEMPT_MS });
  resolver.setServers([server]);
  return resolver;
}
