import { getServers, NODATA, NOTFOUND, Resolver } from 'node:dns/promises';
import type { DomainCheckSettings } from '../options/settings';
import { SECOND } from '../rules/time';
import { decide, type Answer, type Answers, type Query, type Verdict } from './verdict';

/** The DNS queries for one domain. They begin at once, and end within `timeoutSeconds`. */
export class DomainLookup {
  readonly verdict: Promise<Verdict>;
  // Its own, because `cancel` ends all of a resolver's queries, and a shared one may cache the root.
  private readonly resolver: Resolver;
  private isCancelled = false;

  constructor(
    private readonly domain: string,
    { servers, timeoutSeconds }: DomainCheckSettings,
  ) {
    const timeoutMs = timeoutSeconds * SECOND;
    const serverCount = (servers ?? getServers()).length;
    // Node drops an answer that comes after it has asked again, so a lone server gets all the time.
    const attemptMs = serverCount > 1 ? timeoutMs / (serverCount + 1) : timeoutMs;
    this.resolver = new Resolver({ timeout: Math.ceil(attemptMs) });
    if (servers) this.resolver.setServers(servers);
    const timer = setTimeout(() => this.cancel(), timeoutMs);
    this.verdict = this.run().finally(() => clearTimeout(timer));
  }

  /** Queries that are open or still to come get no answer. */
  cancel(): void {
    this.isCancelled = true;
    this.resolver.cancel();
  }

  private async run(): Promise<Verdict> {
    const answers: Answers = {};
    for (;;) {
      const next = decide(answers);
      if (!Array.isArray(next)) return next;
      await Promise.all(next.map(async (query) => (answers[query] = await this.ask(query))));
    }
  }

  private async ask(query: Query): Promise<Answer> {
    if (this.isCancelled) return undefined;
    try {
      return await this.resolve(query);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return code === NOTFOUND || code === NODATA ? [] : undefined;
    }
  }

  // Unlike `dns.lookup`, these add no search domain and take no thread from Node's pool.
  private async resolve(query: Query): Promise<string[]> {
    switch (query) {
      case 'MX':
        return (await this.resolver.resolveMx(this.domain)).map(({ exchange }) => exchange);
      case 'A':
        return this.resolver.resolve4(this.domain);
      case 'AAAA':
        return this.resolver.resolve6(this.domain);
      case 'ROOT_NS':
        return this.resolver.resolveNs('.');
    }
  }
}
