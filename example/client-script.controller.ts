import { readFileSync } from 'node:fs';
import { Controller, Get, Header } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';

/** Serves the package's client as an ES module. With a bundler, you import it and need none of this. */
@ApiExcludeController()
@Controller()
export class ClientScriptController {
  private readonly commonJs: string = readFileSync(
    require.resolve('nestjs-email-verification/client'),
    'utf8',
  );

  @Get('client.js')
  @Header('Content-Type', 'text/javascript')
  script(): string {
    return `const exports = {};\n${this.commonJs}\nexport { EmailVerificationClient, EmailVerificationClientError };\n`;
  }
}
