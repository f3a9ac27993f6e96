import { Controller, Get, Header, Module, type DynamicModule } from '@nestjs/common';
import { Public } from '../auth/guards.js';
import { EmbeddedSmtp, type InboxMail } from './embedded-smtp.js';

@Controller('demo')
class InboxController {
  constructor(private readonly smtp: EmbeddedSmtp) {}

  @Get('inbox')
  @Public()
  @Header('Cache-Control', 'no-store')
  inbox(): InboxMail[] {
    return this.smtp.inbox;
  }
}

/** Shows every email, and so gives every account, to anyone who asks. */
@Module({ controllers: [InboxController] })
export class InboxModule {
  static forRoot(smtp: EmbeddedSmtp): DynamicModule {
    return { module: InboxModule, providers: [{ provide: EmbeddedSmtp, useValue: smtp }] };
  }
}
