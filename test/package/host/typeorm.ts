import { TypeOrmModule } from '@nestjs/typeorm';
import { emailVerificationMigrations } from 'nestjs-email-verification';
import { from, runFlow } from './flow.js';

const typeorm = TypeOrmModule.forRoot({
  type: 'postgres',
  url: process.env.DATABASE_URL,
  autoLoadEntities: true,
  entityPrefix: 'app_',
  migrations: [...emailVerificationMigrations],
  migrationsRun: true,
});
void runFlow({ mail: { from, transport: process.env.SMTP_URL } }, { imports: [typeorm] });
