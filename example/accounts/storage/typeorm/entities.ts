import { Column, Entity, Index, PrimaryColumn, type ValueTransformer } from 'typeorm';
import type * as records from '../records.js';

// The drivers of PostgreSQL and MySQL give a bigint as a string.
const asNumber: ValueTransformer = { from: Number, to: (value: unknown) => value };

@Entity('users')
export class User implements records.User {
  @PrimaryColumn({ length: 36 })
  id!: string;

  @Column({ length: 254 })
  email!: string;

  @Index('users_email_key', { unique: true })
  @Column({ length: 64 })
  emailKey!: string;

  @Column()
  verified!: boolean;

  @Column('varchar', { length: 255, nullable: true })
  passwordHash!: string | null;

  @Column({ length: 36 })
  securityStamp!: string;
}

@Entity('sessions')
export class Session implements records.Session {
  @PrimaryColumn({ length: 36 })
  id!: string;

  @Index('sessions_user_id')
  @Column({ length: 36 })
  userId!: string;

  @Column({ length: 36 })
  securityStamp!: string;

  @Column('bigint', { transformer: asNumber })
  createdAt!: number;
}

@Entity('password_attempts')
export class PasswordAttempt implements records.PasswordAttempt {
  @PrimaryColumn({ length: 36 })
  id!: string;

  @Index('password_attempts_count_key')
  @Column({ length: 64 })
  countKey!: string;

  @Column('varchar', { length: 7 })
  state!: 'pending' | 'wrong' | 'right';

  @Index('password_attempts_expires_at')
  @Column('bigint', { transformer: asNumber })
  expiresAt!: number;
}

@Entity('invitations')
export class Invitation implements records.Invitation {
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

  @Column('bigint', { transformer: asNumber })
  createdAt!: number;
}
