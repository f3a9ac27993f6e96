import { randomBytes } from 'node:crypto';
import { MailerModule } from '@nestjs-modules/mailer';
import { Module, type DynamicModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EmailVerificationModule, emailVerificationMigrations } from 'nestjs-email-verification';
import { EmbeddedSmtp } from './accounts/demo/embedded-smtp';
import { connectionFromUrl } from './database-url';
import { DemoModule } from './demo/demo.module';
import { SignUpController } from './sign-up.controller';

@Module({ controllers: [SignUpController] })
export class AppModule {
  /** Each service that the environment does not name is embedded. `pageUrl` is where the email's link leads. */
  static async forRoot(
    env: NodeJS.ProcessEnv,
    pageUrl: () => string | undefined,
  ): Promise<DynamicModule> {
    const smtp = env.SMTP_URL ? undefined : new EmbeddedSmtp();
    return {
      module: AppModule,
      imports: [
        TypeOrmModule.forRoot({
          ...(env.DATABASE_URL ? connectionFromUrl(env.DATABASE_URL) : { type: 'sqljs' }),
          autoLoadEntities: true,
          migrations: emailVerificationMigrations,
          migrationsRun: true,
        }),
        MailerModule.forRoot({
          transport: smtp ? await smtp.listen() : env.SMTP_URL,
          defaults: { from: env.MAIL_FROM || 'Acme <no-reply@acme.example>' },
        }),
        EmailVerificationModule.forRoot({
          // A random pepper suits a demo only: a restart kills every code and proof.
          pepper: env.EMAIL_VERIFICATION_PEPPER || randomBytes(32).toString('base64'),
          purposes: ['sign-up'],
          mail: { appName: 'Acme', link: pageUrl },
        }),
        ...(smtp ? [DemoModule.forRoot(smtp, { showRows: !env.DATABASE_URL })] : []),
      ],
    };
  }
}
