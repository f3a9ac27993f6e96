import { Controller, Get, Header, Module, type DynamicModule } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { EmailVerificationChallenge } from 'nestjs-email-verification';
import { DataSource } from 'typeorm';
import { EmbeddedSmtp, type InboxMail } from '../accounts/demo/embedded-smtp';

const ROWS_SHOWN = 50;

@ApiExcludeController()
@Controller('demo')
class InboxController {
  constructor(private readonly smtp: EmbeddedSmtp) {}

  @Get('inbox')
  @Header('Cache-Control', 'no-store')
  inbox(): InboxMail[] {
    return this.smtp.inbox;
  }
}

@ApiExcludeController()
@Controller('demo')
class RowsController {
  constructor(private readonly dataSource: DataSource) {}

  @Get('rows')
  @Header('Cache-Control', 'no-store')
  rows(): Promise<EmailVerificationChallenge[]> {
    return this.dataSource.manager.find(EmailVerificationChallenge, {
      order: { purgeAt: 'DESC' },
      take: ROWS_SHOWN,
    });
  }
}

/** Shows the embedded services to anyone who asks. Never copy this into a real app. */
@Module({})
export class DemoModule {
  static forRoot(smtp: EmbeddedSmtp, { showRows }: { showRows: boolean }): DynamicModule {
    return {
      module: DemoModule,
      providers: [{ provide: EmbeddedSmtp, useValue: smtp }],
      controllers: showRows ? [InboxController, RowsController] : [InboxController],
    };
  }
}
