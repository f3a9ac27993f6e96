import { NODATA, NOTFOUND, type Resolver } from 'node:dns/promises';
import { decide, type Answer, type Answers, type Query, type Verdict } from './verdict';

/**
 * The queries for one domain at one DNS server. Servers never share a verdict's queries, or a sound
 * one would vouch for the denials of a broken one.
 */
export class ServerLookup {
  private isCancelled = false;

  constructor(
    private readonly domain: string,
    private readonly resolver: Resolver,
  ) {}

  async run(): Promise<Verdict> {
    const answers: Answers = {};
    for (;;) {
      const next = decide(answers);
      if (!Array.isArray(next)) return next;
      await Promise.all(next.map(async (query) => (answers[query] = await this.ask(query))));
    }
  }

  /** Queries that are open or still to come get no answer. */
  cancel(): void {
    this.isCancelled = true;
    this.resolver.cancel();
  }

  private async ask(query: Query): Promise<Answer> {
    if (this.isCancelled) return undefined;
    try {
      return await this.resolve(query);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === NOTFOUND) return 'no such name';
      return code === NODATA ? [] : undefined;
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
      case 'TLD_NS':
        return this.resolver.resolveNs(this.domain.slice(this.domain.lastIndexOf('.') + 1));
    }
  }
}
