import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type {
  ChallengeStatus,
  DeliveryStatus,
  HostContext,
  Notice,
} from '../../protocol/challenge.types';
import type { ChallengeState, IssuedMail } from '../../rules/challenge-state';
import { timestamp } from './columns';

/**
 * One attempt to verify an address, and the outbox of its email. It holds no code, token or proof.
 * Register it with TypeORM; change it only through `EmailVerificationService`.
 * Timestamps are epoch milliseconds.
 */
@Entity('email_verification_challenge')
export class EmailVerificationChallenge implements ChallengeState {
  /** SHA-256 of the token, in hex. */
  @PrimaryColumn({ name: 'id', type: 'varchar', length: 64 })
  id!: string;

  /** Grows with each change, so that a write based on a stale read misses. */
  @Column({ name: 'version', type: 'int' })
  version!: number;

  /** The normalised address. */
  @Index()
  @Column({ name: 'email', type: 'varchar', length: 254 })
  email!: string;

  /** What the address is being verified for. */
  @Column({ name: 'purpose', type: 'varchar', length: 64 })
  purpose!: string;

  /** The app's user, if it named one. */
  @Index()
  @Column({ name: 'user_id', type: 'varchar', length: 255, nullable: true })
  userId!: string | null;

  /** The language of its emails. */
  @Column({ name: 'locale', type: 'varchar', length: 35 })
  locale!: string;

  /** The letters shown in the email and by the client. */
  @Column({ name: 'reference', type: 'varchar', length: 16 })
  reference!: string;

  /** Opened with `skipMail` or `notice`: no code is sent, and none works. */
  @Column({ name: 'decoy', type: 'boolean' })
  decoy!: boolean;

  /** Digits in its live codes. */
  @Column({ name: 'otp_length', type: 'int' })
  otpLength!: number;

  /** Whether the code is still awaited. */
  @Column({ name: 'status', type: 'varchar', length: 16 })
  status!: ChallengeStatus;

  /** Wrong guesses left. */
  @Column({ name: 'attempts_remaining', type: 'int' })
  attemptsRemaining!: number;

  /** Resends left. */
  @Column({ name: 'resends_remaining', type: 'int' })
  resendsRemaining!: number;

  /** Its emails, oldest first, each with the keyed digest of its code. */
  @Column({ name: 'mails', type: 'simple-json' })
  mails!: IssuedMail[];

  /** When the token stops working. */
  @Column(timestamp('token_expires_at'))
  tokenExpiresAt!: number;

  /** What became of the newest email. */
  @Column({ name: 'delivery', type: 'varchar', length: 16 })
  delivery!: DeliveryStatus;

  /** Failed send attempts of the newest email. */
  @Column({ name: 'delivery_tries', type: 'int' })
  deliveryTries!: number;

  /** The random id of the latest lease that a process took on the newest email. */
  @Column({ name: 'delivery_lease', type: 'varchar', length: 36, nullable: true })
  deliveryLease!: string | null;

  /** When any process may try the email: the end of a lease, or of a back-off. */
  @Index()
  @Column(timestamp('delivery_due_at', { nullable: true }))
  deliveryDueAt!: number | null;

  /** When the right code was entered. */
  @Column(timestamp('verified_at', { nullable: true }))
  verifiedAt!: number | null;

  /** The keyed digest of the proof. */
  @Column({ name: 'proof_digest', type: 'varchar', length: 64, nullable: true })
  proofDigest!: string | null;

  /** When the proof stops working. */
  @Column(timestamp('proof_expires_at', { nullable: true }))
  proofExpiresAt!: number | null;

  /** Whether the proof has been spent. */
  @Column({ name: 'proof_used', type: 'boolean' })
  proofUsed!: boolean;

  /** When token and proof have both expired. */
  @Index()
  @Column(timestamp('purge_at'))
  purgeAt!: number;

  /** Whether its emails draw on `limits.trusted`. */
  @Column({ name: 'trusted', type: 'boolean', nullable: true })
  trusted!: boolean | null;

  /** What a decoy's email says in place of a code. */
  @Column({ name: 'notice', type: 'varchar', length: 16, nullable: true })
  notice!: Notice | null;

  /** The app's own JSON. */
  @Column({ name: 'context', type: 'simple-json', nullable: true })
  context!: HostContext;

  /** The keyed digest of the idempotency key that verified it. */
  @Column({ name: 'idempotency_digest', type: 'varchar', length: 64, nullable: true })
  idempotencyDigest!: string | null;

  /** Set until a run of `onVerified` has completed. The process that runs it raises this each second. */
  @Column({ name: 'hook_beats', type: 'int', nullable: true })
  hookBeats!: number | null;
}
