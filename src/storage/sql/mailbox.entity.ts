import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { GuessLog } from '../../rules/guesses';
import type { Send } from '../../rules/mailbox';
import type { StoredMailbox } from '../store';
import { NULLABLE, timestamp, varchar } from './columns';

/** The limits of one mailbox. It holds neither the address nor any client's. */
@Entity('email_verification_mailbox')
export class EmailVerificationMailbox implements StoredMailbox {
  /** The keyed digest of the mailbox's name. */
  @PrimaryColumn({ name: 'id', type: 'varchar', length: 64 })
  id!: string;

  /** Differs after each write. A counter would repeat when a row is deleted and made again. */
  @Column(varchar('revision', 36))
  revision!: string;

  /** The emails of the last day that still count, and older ones whose codes may be alive. */
  @Column({ name: 'sends', type: 'simple-json' })
  sends!: Send[];

  @Column({ name: 'wrong_guesses', type: 'int' })
  wrongGuesses!: number;

  @Column(timestamp('last_wrong_guess_at', NULLABLE))
  lastWrongGuessAt!: number | null;

  /** The chances that wrong guesses have used, and which challenges made them. */
  @Column({ name: 'guess_log', type: 'simple-json', nullable: true })
  guessLog!: GuessLog | null;

  @Index()
  @Column(timestamp('purge_at'))
  purgeAt!: number;
}
