import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import type { GuessResult } from '../rules/challenge';
import type { ChallengeState } from '../rules/challenge-state';
import type { Requester } from '../rules/client';
import { countWrongGuess } from '../rules/guesses';
import {
  chargeSend,
  EMPTY_MAILBOX,
  hasSendOf,
  NETWORK_MARK,
  otpLengthFor,
  refundChallenge,
  refundSend,
  resetQuotas,
  tagOf,
  usedTrustedQuota,
  type MailboxState,
  type RequesterTags,
} from '../rules/mailbox';
import { mailboxName } from '../rules/mailbox-name';
import { MailboxRepository, type MailboxIds } from '../storage/mailbox.repository';

type ChallengeKey = Pick<ChallengeState, 'id' | 'email'>;

/**
 * Counts emails and wrong guesses for each mailbox. A charge counts one email, or throws `cooldown` or
 * `send_limit` and counts nothing. A refund never rejects, since losing one errs on the safe side.
 *
 * Most addresses are new and verify with their first email. So the first charge and the last refund
 * each try a single write before they fall back to reading.
 */
@Injectable()
export class MailboxQuota {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly mailboxes: MailboxRepository,
  ) {}

  /** Resolves with the length that the code must have, and whether the trusted quota paid. */
  async charge(
    kind: 'first' | 'resend',
    challenge: ChallengeKey,
    requester: Requester,
    now: number,
  ): Promise<{ otpLength: number; trusted: boolean }> {
    const ids = this.idsOf(challenge.email);
    const tags = this.tagsOf(challenge, requester);
    const charge = (mailbox: MailboxState): MailboxState =>
      chargeSend(mailbox, tags, now, this.settings.mailboxPolicy);
    const charged = await (kind === 'first'
      ? this.chargeFirst(ids, tags.challengeTag, charge)
      : this.mailboxes.change(ids, charge));
    return {
      otpLength: otpLengthFor(charged, now, this.settings.mailboxPolicy),
      trusted: usedTrustedQuota(charged, tags.challengeTag),
    };
  }

  async countWrongGuess(guess: GuessResult): Promise<void> {
    const { id, email } = guess.challenge;
    await this.mailboxes.change(this.idsOf(email), (mailbox) =>
      countWrongGuess(
        mailbox,
        tagOf(id),
        guess,
        this.settings.clock(),
        this.settings.mailboxPolicy,
      ),
    );
  }

  /** Gives back the email asked for at `askedAt`. */
  async refundMail({ id, email }: ChallengeKey, askedAt: number): Promise<void> {
    await this.mailboxes
      .change(this.idsOf(email), (mailbox) => refundSend(mailbox, tagOf(id), askedAt))
      .catch(logUnexpected);
  }

  /** Gives back every email of a verified challenge, and forgives its wrong guesses. */
  async refundChallenge({ id, email }: ChallengeKey): Promise<void> {
    const ids = this.idsOf(email);
    try {
      if (await this.mailboxes.deleteIfUnchanged(ids, tagOf(id))) return;
      await this.mailboxes.change(ids, (mailbox) => refundChallenge(mailbox, tagOf(id)));
    } catch (error) {
      logUnexpected(error);
    }
  }

  read(email: string): Promise<MailboxState> {
    return this.mailboxes.find(this.idsOf(email));
  }

  async reset(email: string): Promise<void> {
    await this.mailboxes.change(this.idsOf(email), resetQuotas);
  }

  private async chargeFirst(
    ids: MailboxIds,
    challengeTag: string,
    charge: (mailbox: MailboxState) => MailboxState,
  ): Promise<MailboxState> {
    const first = charge(EMPTY_MAILBOX);
    if (await this.mailboxes.create(ids, challengeTag, first)) return first;
    // A batched insert does not say whose row it stored, so this charge may be there already.
    return this.mailboxes.change(ids, (stored) =>
      hasSendOf(stored, challengeTag) ? stored : charge(stored),
    );
  }

  private idsOf(email: string): MailboxIds {
    return this.settings.keyring.digests(['mailbox', mailboxName(email)]);
  }

  private tagsOf(
    { id, email }: ChallengeKey,
    { client: { name, networks }, trusted }: Requester,
  ): RequesterTags {
    // With the mailbox in the digest, one client's rows cannot be linked to each other.
    const clientTags = (client: string, mark: string): [string, ...string[]] => {
      const [current, ...older] = this.settings.keyring.digests([
        'client',
        mailboxName(email),
        client,
      ]);
      return [tagOf(mark + current), ...older.map((digest) => tagOf(mark + digest))];
    };
    // An IPv6 client is counted by its /48. Format 1 counted by /64, and those emails still count.
    const own = clientTags(name, '');
    return {
      clientTags: networks ? [...clientTags(networks[1], NETWORK_MARK), ...own] : own,
      challengeTag: tagOf(id),
      trusted,
    };
  }
}
