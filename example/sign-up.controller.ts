import { Body, Controller, Post } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsString, Length } from 'class-validator';
import {
  RequireVerifiedEmail,
  VerifiedEmail,
  type VerifiedAddress,
} from 'nestjs-email-verification';

class SignUpDto {
  @ApiProperty({ example: 'Ann' })
  @IsString()
  @Length(2, 80, { message: 'The name must be 2 to 80 characters long.' })
  name!: string;
}

@Controller()
export class SignUpController {
  /** A real app would store its user here. If the name is refused, the proof can be used again. */
  @Post('sign-up')
  @RequireVerifiedEmail('sign-up')
  signUp(
    @VerifiedEmail() { email }: VerifiedAddress,
    @Body() { name }: SignUpDto,
  ): { email: string; name: string } {
    return { email, name };
  }
}
