import { MailerModule } from '@nestjs-modules/mailer';
import { from, runFlow } from './flow.js';

const mailer = MailerModule.forRoot({ transport: process.env.SMTP_URL, defaults: { from } });
void runFlow({ database: process.env.DATABASE_URL }, { imports: [mailer] });
