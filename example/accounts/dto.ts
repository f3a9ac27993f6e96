import { IsString, Length, MaxLength } from 'class-validator';

// `normalizeEmail` checks the address. The proof's field has left the body before these are checked.

export class EmailDto {
  @IsString()
  email!: string;
}

export class PasswordDto {
  @IsString()
  @MaxLength(128)
  password!: string;
}

export class NewPasswordDto {
  @IsString()
  @Length(8, 128)
  password!: string;
}

export class LoginDto extends PasswordDto {
  @IsString()
  email!: string;
}

export class RegisterDto extends NewPasswordDto {
  @IsString()
  email!: string;
}

export class ChangePasswordDto extends NewPasswordDto {
  @IsString()
  @MaxLength(128)
  currentPassword!: string;
}
