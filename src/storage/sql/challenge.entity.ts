import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type {
  ChallengeStatus,
  DeliveryStatus,
  HostContext,
  Notice,
} from '../../protocol/challenge.types';
import type { ChallengeState, IssuedMail } from '../../rules/challenge-state';
import { NULLABLE, timestamp, varchar } from './columns';

/**
 * One attempt to verify an address, and the outbox of its email. It holds no code, token or proof.
 * Register it with TypeORM; change it only through `EmailVerificationService`.
 * Timestamps are epoch milliseconds.
 */
@Entity('email_verification_challenge')
export class EmailVerificationChallenge implements ChallengeState {
  // `ChallengeState` says what each field means.

  @PrimaryColumn({ name: 'id', type: 'varchar', length: 64 })
  id!: string;

  @Column({ name: 'version', type: 'int' })
  version!: number;

  // What was asked for

  @Index()
  @Column(varchar('email', 254))
  email!: string;

  @Column(varchar('purpose', 64))
  purpose!: string;

  @Index()
  @Column(varchar('user_id', 255, NULLABLE))
  userId!: string | null;

  @Column(varchar('locale', 35))
  locale!: string;

  @Column(varchar('reference', 16))
  reference!: string;

  @Column({ name: 'decoy', type: 'boolean' })
  decoy!: boolean;

  @Column({ name: 'otp_length', type: 'int' })
  otpLength!: number;

  // The guesses, the emails and the token

  @Column(varchar('status', 16))
  status!: ChallengeStatus;

  @Column({ name: 'attempts_remaining', type: 'int' })
  attemptsRemaining!: number;

  @Column({ name: 'resends_remaining', type: 'int' })
  resendsRemaining!: number;

  @Column({ name: 'mails', type: 'simple-json' })
  mails!: IssuedMail[];

  @Column(timestamp('token_expires_at'))
  tokenExpiresAt!: number;

  // The outbox of the newest email

  @Column(varchar('delivery', 16))
  delivery!: DeliveryStatus;

  @Column({ name: 'delivery_tries', type: 'int' })
  deliveryTries!: number;

  @Column(varchar('delivery_lease', 36, NULLABLE))
  deliveryLease!: string | null;

  @Index()
  @Column(timestamp('delivery_due_at', NULLABLE))
  deliveryDueAt!: number | null;

  // The proof

  @Column(timestamp('verified_at', NULLABLE))
  verifiedAt!: number | null;

  @Column(varchar('proof_digest', 64, NULLABLE))
  proofDigest!: string | null;

  @Column(timestamp('proof_expires_at', NULLABLE))
  proofExpiresAt!: number | null;

  @Column({ name: 'proof_used', type: 'boolean' })
  proofUsed!: boolean;

  @Index()
  @Column(timestamp('purge_at'))
  purgeAt!: number;

  // Added by the second migration, so null in older rows

  @Column({ name: 'trusted', type: 'boolean', nullable: true })
  trusted!: boolean | null;

  @Column(varchar('notice', 16, NULLABLE))
  notice!: Notice | null;

  @Column({ name: 'context', type: 'simple-json', nullable: true })
  context!: HostContext;

  @Column(varchar('idempotency_digest', 64, NULLABLE))
  idempotencyDigest!: string | null;

  @Column({ name: 'hook_beats', type: 'int', nullable: true })
  hookBeats!: number | null;
}
