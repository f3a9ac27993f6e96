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

/** A password that is being checked, a wrong one, or the latest sign-in from a network. */
@Entity('password_attempts')
export class PasswordAttempt {
  @PrimaryColumn({ length: 36 })
  id!: string;

  /** A keyed digest that says which count the row belongs to. */
  @Index('password_attempts_count_key')
  @Column({ length: 64 })
  countKey!: string;

  @Column('varchar', { length: 7 })
  state!: 'pending' | 'wrong' | 'right';

  /** Epoch milliseconds. */
  @Index('password_attempts_expires_at')
  @Column('bigint')
  expiresAt!: number;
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
