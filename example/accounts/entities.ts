import { Column, Entity, Index, PrimaryColumn } from 'typeorm';

@Entity('users')
export class User {
  @PrimaryColumn({ length: 36 })
  id!: string;

  /** As `normalizeEmail` gives it. Never search by this column. */
  @Column({ length: 254 })
  email!: string;

  /** The address's SHA-256. MySQL and MariaDB would find jose@ in a search for josé@. */
  @Index('users_email_key', { unique: true })
  @Column({ length: 64 })
  emailKey!: string;

  @Column()
  verified!: boolean;

  /** Null once a sign-in by code has removed the password of an account that was not verified. */
  @Column('varchar', { length: 255, nullable: true })
  passwordHash!: string | null;

  /** Random. Sessions carry a copy, so the UPDATE that replaces it ends them all. */
  @Column({ length: 36 })
  securityStamp!: string;
}

@Entity('sessions')
export class Session {
  @PrimaryColumn({ length: 36 })
  id!: string;

  @Index('sessions_user_id')
  @Column({ length: 36 })
  userId!: string;

  @Column({ length: 36 })
  securityStamp!: string;

  /** Epoch milliseconds. */
  @Column('bigint')
  createdAt!: number;
}

/** A wrong password, or one that is being checked. */
@Entity('password_attempts')
export class PasswordAttempt {
  @PrimaryColumn({ length: 36 })
  id!: string;

  /** A SHA-256 that stands for the account, or for an address that has none. */
  @Index('password_attempts_account_key')
  @Column({ length: 64 })
  accountKey!: string;

  /** Epoch milliseconds. */
  @Index('password_attempts_created_at')
  @Column('bigint')
  createdAt!: number;
}

@Entity('invitations')
export class Invitation {
  @PrimaryColumn({ length: 36 })
  id!: string;

  @Column({ length: 254 })
  email!: string;

  @Index('invitations_email_key')
  @Column({ length: 64 })
  emailKey!: string;

  @Index('invitations_inviter_id')
  @Column({ length: 36 })
  inviterId!: string;

  @Column()
  accepted!: boolean;

  /** Epoch milliseconds. */
  @Column('bigint')
  createdAt!: number;
}
