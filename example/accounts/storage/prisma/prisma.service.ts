import type { OnApplicationShutdown } from '@nestjs/common';
import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from './generated/client.js';

export class PrismaService extends PrismaClient implements OnApplicationShutdown {
  constructor(url: string) {
    // Prisma Migrate reads the schema from the URL, and the adapter does not.
    const schema = new URL(url).searchParams.get('schema') ?? undefined;
    super({ adapter: new PrismaPg({ connectionString: url }, { schema }) });
  }

  onApplicationShutdown(): Promise<void> {
    return this.$disconnect();
  }
}
