import { Controller, Module, Post } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import {
  EmailVerificationModule,
  RequireVerifiedEmail,
  VerifiedEmail,
  type VerifiedAddress,
} from 'nestjs-email-verification';

@Controller()
class SignUpController {
  @Post('sign-up')
  @RequireVerifiedEmail('sign-up')
  signUp(@VerifiedEmail() { email }: VerifiedAddress) {
    return { email };
  }
}

/** The app that the sample of "Testing your app" tests. The sample sets only `SMTP_URL`. */
@Module({
  imports: [
    EmailVerificationModule.forRootAsync({
      imports: [ConfigModule],
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        pepper: process.env.SAMPLE_PEPPER ?? '',
        database: process.env.SAMPLE_DATABASE_URL,
        purposes: ['sign-up'],
        mail: { from: process.env.SAMPLE_MAIL_FROM, transport: config.getOrThrow('SMTP_URL') },
      }),
    }),
  ],
  controllers: [SignUpController],
})
export class AppModule {}
