import { Controller, Module, Post } from '@nestjs/common';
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

/** The app that the sample of "Testing your app" tests. None of its variables is set there. */
@Module({
  imports: [
    EmailVerificationModule.forRootAsync({
      useFactory: () => ({
        pepper: process.env.SAMPLE_PEPPER ?? '',
        database: process.env.SAMPLE_DATABASE_URL,
        purposes: ['sign-up'],
        mail: { from: process.env.SAMPLE_MAIL_FROM, transport: process.env.SAMPLE_SMTP_URL },
      }),
    }),
  ],
  controllers: [SignUpController],
})
export class AppModule {}
