import type { Challenge } from '../protocol/challenge.types';
import { LINK_REFERENCE_FIELD, NEW_CHALLENGE_FIELD } from '../protocol/wire-names';
import { EmailVerificationClient } from './client';
import { hasCode, isFinal, isTransient, localError, throwIfAborted } from './client.error';
import { CodeSubmitter } from './code-submitter';
import type { ElementFlowOptions, ProofSource } from './flow.types';
import type { Link } from './link';
import { endingOf, judgeLookUp, type UnusedLink } from './link-verdict';
import { isForeign, isWanted, planPageLoad, type PageLoadPlan } from './page-load';
import { supply } from './post';
import {
  isFor,
  isOutOfResends,
  isUsable,
  phaseOf,
  timestampIn,
  withChallenge,
  type Phase,
  type Progress,
} from './progress';
import { ProgressStore, type Snapshot } from './progress-store';

const DEFAULT_TIMEOUT_MS = 30_000;

/**
 * One tab's challenge: the calls to the server, and the progress that they make. Nothing else touches
 * the store. Its methods reject; an aborted one changes nothing more.
 */
export class ChallengeSession {
  readonly #options: ElementFlowOptions;
  readonly #store: ProgressStore;
  readonly #client: EmailVerificationClient;
  readonly #submitter: CodeSubmitter;
  #firstRead: Promise<void> | undefined;
  #email = '';
  /** As it was when storage was last read. A newer one may name another person, who must not inherit this progress. */
  #pageEmail: string | undefined;
  /** The reference of the challenge that the server has called verified. */
  #verifiedReference: string | undefined;
  /** How the newest proof came, until the page has been told. */
  #newProof: { proof?: string; source: ProofSource } | undefined;

  constructor(options: ElementFlowOptions) {
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.#options = options;
    this.#store = new ProgressStore(options);
    this.#client = new EmailVerificationClient({
      ...options,
      timeoutMs,
      storage: this.#store.storage,
    });
    this.#submitter = new CodeSubmitter(this.#client, {
      read: () => this.progress,
      update: (changes) => this.#update(changes),
      refresh: (signal) => this.#refresh(signal),
    });
  }

  /** The same in every tab that uses these routes for this purpose. */
  get name(): string {
    return this.#store.sharedKey;
  }

  get progress(): Progress | undefined {
    return this.#store.progress;
  }

  /** The address that was last typed or shown. It outlasts its challenge, so that the person can start again. */
  get email(): string {
    return this.#email;
  }

  get awaitsCode(): boolean {
    return this.#phase === 'awaiting code' || this.#phase === 'code unanswered';
  }

  get isVerifiedElsewhere(): boolean {
    const reference = this.#verifiedReference;
    return this.awaitsCode && reference !== undefined && reference === this.progress?.reference;
  }

  /** Whether another tab has called `clear`. */
  get isCleared(): boolean {
    return this.#store.isCleared;
  }

  get #phase(): Phase | undefined {
    return this.progress && phaseOf(this.progress);
  }

  // Loading

  /** Resolves once storage has been read for the first time. */
  ready(): Promise<void> {
    return (this.#firstRead ??= this.#read(() => false));
  }

  /** Reads storage, and says what the page load must do. */
  async load(link: Link | undefined): Promise<PageLoadPlan> {
    await this.#read((stored) => isWanted(stored, link, Date.now()));
    const { progress } = this;
    const plan = planPageLoad({ progress, link, pageEmail: this.#pageEmail, now: Date.now() });
    this.#email = plan.email;
    return plan;
  }

  /** Learns what has happened while the page was away: a verification whose response was lost, or a proof's use. */
  async resume(signal: AbortSignal): Promise<void> {
    const { proof, sentCode } = this.progress ?? {};
    if (!sentCode) return this.#refresh(signal);
    if (!proof) return this.submit(sentCode, signal);
    // The server repeats a proof only while it is unspent.
    try {
      const { proofExpiresIn } = await this.#client.verify(sentCode, { signal });
      await this.#update({ endsAt: timestampIn(proofExpiresIn) });
    } catch (error) {
      await this.forgetIfEndedBy(error);
    }
  }

  /** As `resume`, but a challenge that has ended leaves no error and no address. */
  async resumeOrForget(signal: AbortSignal): Promise<void> {
    try {
      await this.resume(signal);
    } catch (error) {
      if (!isFinal(error)) throw error;
      await this.#end(error);
    }
    if (!this.progress && !signal.aborted) this.#email = '';
  }

  /** Asks whether the challenge or the proof has changed with no action of the person's. */
  async poll(signal: AbortSignal): Promise<void> {
    const { progress } = this;
    if (!progress) return;
    if (!progress.proof) return this.#refresh(signal);
    // Without a key the server repeats no proof, so a good one would look spent.
    const canAsk = (await this.snapshot())?.idempotencyKey;
    if (canAsk) await this.resume(signal);
    const isConfirmed = canAsk && this.progress;
    // A proof that was spent in time needs no error.
    if (!isConfirmed && Date.now() >= progress.endsAt) throw localError('proof_invalid');
  }

  #read(isPreferred: (progress: Progress) => boolean): Promise<void> {
    this.#pageEmail = this.#options.pageEmail?.();
    return this.#store.load(isPreferred, (progress) => isForeign(progress, this.#pageEmail));
  }

  /** Reads the challenge. It rejects only if that has ended, and never because the call failed. */
  async #refresh(signal: AbortSignal): Promise<void> {
    const challenge = await this.#client.status({ signal }).catch((error: unknown) => {
      // A proof can outlast its token, so a code that was sent is still worth repeating.
      if (hasCode(error, 'token_invalid') && !this.progress?.sentCode) throw error;
    });
    const { progress } = this;
    if (!challenge || !progress) return;
    // In cookie mode, another tab may have replaced the token.
    if (challenge.reference !== progress.reference) throw localError('token_invalid');
    if (challenge.status === 'locked') throw localError('attempts_exhausted');
    // The server takes a verification back if `onVerified` fails.
    this.#verifiedReference = challenge.status === 'verified' ? challenge.reference : undefined;
    await this.#save(withChallenge(progress, challenge));
  }

  // Asking for an email

  /** Returns to the challenge that this address has, since a new one would spoil the code in hand. Else asks for one. */
  async start(typedEmail: string, signal: AbortSignal, wantsNewEmail: boolean): Promise<void> {
    const { progress } = this;
    const isShown = progress && isFor(progress, typedEmail);
    if (wantsNewEmail && isShown && isOutOfResends(progress, Date.now())) {
      // If this is refused, the old challenge stays.
      return this.#request(typedEmail, signal, { [NEW_CHALLENGE_FIELD]: true });
    }
    this.#email = typedEmail;
    if (await this.#returnTo(typedEmail, signal)) return;
    await this.setAside();
    await this.#request(typedEmail, signal);
  }

  async #request(typedEmail: string, signal: AbortSignal, extra?: object): Promise<void> {
    const { purpose, locale, fields } = this.#options;
    const input = {
      ...(await supply(fields)),
      ...extra,
      email: typedEmail,
      purpose,
      ...(locale && { locale }),
    };
    await this.#replaceWith(await this.#client.request(input, { signal }), typedEmail);
  }

  async resend(signal: AbortSignal): Promise<void> {
    try {
      const challenge = await this.#client.resend({ signal });
      if (this.progress) await this.#save(withChallenge(this.progress, challenge));
    } catch (error) {
      if (hasCode(error, 'already_verified')) {
        // The challenge is kept, since its code can still give this tab the proof.
        this.#verifiedReference = this.progress?.reference;
        return this.resume(signal);
      }
      // The email may have gone all the same, and its code may be longer.
      if (isTransient(error) || hasCode(error, 'resends_exhausted')) await this.#refresh(signal);
      throw error;
    }
  }

  /** Says whether this address has a challenge that can still be finished. */
  async #returnTo(typedEmail: string, signal: AbortSignal): Promise<boolean> {
    await this.#read((stored) => isFor(stored, typedEmail) && isUsable(stored, Date.now()));
    if (!this.progress || !isFor(this.progress, typedEmail)) return false;
    await this.#update({ setAside: false });
    await this.resume(signal).catch((error: unknown) => this.forgetIfEndedBy(error));
    throwIfAborted(signal);
    return !!this.progress && isUsable(this.progress, Date.now());
  }

  // Continuing a challenge that was opened elsewhere

  /** Continues with a token from the app's own route. A page may give the same one at every load. */
  async adopt(token: string, signal: AbortSignal): Promise<void> {
    await this.#read(() => false);
    const held = await this.snapshot();
    if (!held || held.token !== token) {
      const challenge = await this.#client
        .adopt(token, { signal })
        .catch(async (error: unknown) => {
          if (!signal.aborted) await this.setAside();
          throw error;
        });
      // A challenge can have two tokens. Only the one that sent the code can repeat the proof.
      if (!held?.progress.sentCode || held.progress.reference !== challenge.reference) {
        await this.#replaceWith(challenge);
        if (challenge.status === 'locked') throw localError('attempts_exhausted');
        return;
      }
      await this.#store.putBack(held);
    }
    await this.#update({ setAside: false, pageEmail: this.#pageEmail });
    await this.resume(signal);
  }

  /**
   * Asks the server for the signed-in user's challenge with a link's reference, and continues with it
   * if that is of use. Otherwise it returns what is known of the link.
   */
  async lookUp(reference: string, signal: AbortSignal): Promise<UnusedLink | 'continued'> {
    const held = await this.snapshot();
    const found = await this.#find(reference, signal);
    if (!found) return { problem: await this.#store.past.endingOf(reference) };

    const fixedEmail = this.#options.isEmailFixed?.() ? this.#pageEmail : undefined;
    const verdict = judgeLookUp({ found, progress: this.progress, fixedEmail, now: Date.now() });
    if (verdict === 'continue') {
      await this.#open(found);
      return 'continued';
    }
    // With the cookie transport, only the server can put the tab's token back.
    if (held && !held.token) await this.#find(held.progress.reference, signal);
    await this.#store.putBack(held);
    return { problem: verdict, verifiedEmail: verdict === 'used' ? found.email : undefined };
  }

  /** A failure is no error: nobody may be signed in, or the purpose may not be for signed-in users. */
  async #find(reference: string, signal: AbortSignal): Promise<Challenge | undefined> {
    // It has no `email`, so that no server takes it for a request to send one.
    const input = { purpose: this.#options.purpose, [LINK_REFERENCE_FIELD]: reference };
    const found = await this.#client.request(input as never, { signal }).catch(() => undefined);
    throwIfAborted(signal);
    return found;
  }

  // Checking a code

  /** Returns to the challenge of a link, and verifies with its code unless that is missing. */
  async followLink({ reference = '', code }: Link, signal: AbortSignal): Promise<void> {
    await this.#update({ setAside: false });
    if (this.#phase === 'verified') return this.resume(signal);
    // The cookie may by now hold another challenge's token, and that one must lose no attempt.
    await this.#refresh(signal).catch(async (error: unknown) => {
      const isLost = hasCode(error, 'token_invalid');
      if (!isLost || (await this.lookUp(reference, signal)) !== 'continued') throw error;
    });
    if (code) await this.submit(code, signal, 'link');
    // The link's page need not have the `email` of the page that asked.
    await this.#update({ pageEmail: this.#pageEmail });
  }

  async submit(code: string, signal: AbortSignal, source: ProofSource = 'code'): Promise<void> {
    await this.#submitter.submit(code, signal);
    this.noteProof(this.progress?.proof, source);
  }

  // The proof, and other tabs

  /** The first source of a proof stands. */
  noteProof(proof: string | undefined, source: ProofSource): void {
    if (proof !== this.#newProof?.proof) this.#newProof = { proof, source };
  }

  /** How the proof came. Once the page has been told, showing the same proof again counts as `storage`. */
  takeProofSource(): ProofSource {
    const noted = this.#newProof;
    this.#newProof = undefined;
    return noted && noted.proof === this.progress?.proof ? noted.source : 'storage';
  }

  /** What another tab needs to continue this tab's challenge, if there is one. */
  async snapshot(): Promise<Snapshot | undefined> {
    return this.progress && this.#store.snapshot(this.progress);
  }

  /** Whether another tab's proof is for this tab's challenge, or for the link that it shows. */
  wantsProofOf(verified: Progress, link: Link | undefined): boolean {
    if (this.progress?.proof) return false;
    if (verified.reference === this.progress?.reference) return true;
    return verified.reference === link?.reference && !isForeign(verified, this.#pageEmail);
  }

  async acceptProof(snapshot: Snapshot): Promise<void> {
    const progress = { ...snapshot.progress, pageEmail: this.#pageEmail };
    await this.#store.saveSnapshot({ ...snapshot, progress });
    this.#keepEmail();
  }

  // Leaving a challenge

  /** Keeps a pending challenge for `start` to return to. A proof is forgotten. */
  setAside(): Promise<void> {
    return this.progress && !this.progress.proof
      ? this.#update({ setAside: true })
      : this.#store.forget();
  }

  /** Sets the progress aside until the next page load, in this tab's memory only. */
  hide(): void {
    this.#store.hide();
  }

  async forgetIfEndedBy(error: unknown): Promise<void> {
    // No call is made for a challenge that is set aside, so the error is about another.
    if (this.#phase === 'set aside') return;
    if (isFinal(error) || hasCode(error, 'proof_invalid')) await this.#end(error);
  }

  async #end(error: unknown): Promise<void> {
    const reference = this.progress?.reference;
    const ending = this.isVerifiedElsewhere ? 'used' : endingOf(error);
    await this.#store.forget();
    if (reference) await this.#store.past.add(reference, ending);
  }

  /** Forgets the challenge and its address, in this tab. */
  async clear(): Promise<void> {
    this.#email = '';
    await Promise.all([this.#store.forget(), this.#store.past.clear()]);
  }

  /** Ends the progress of the other tabs, also of those that are asleep or show another page. */
  clearShared(): void {
    this.#store.clearShared();
  }

  /** Another tab's message can arrive before this tab sees the shared entry removed, and saving would then write it back. */
  catchUpWithClear(): void {
    if (this.progress?.sharedId && !this.#store.isCleared) this.#store.clearShared();
  }

  // Saving

  /** Makes this the tab's challenge. The client has just stored its token. */
  async #open(challenge: Challenge, typedEmail: string = challenge.email): Promise<void> {
    const pageEmail = this.#pageEmail;
    await this.#store.create(withChallenge({ typedEmail, pageEmail, wrongCodes: [] }, challenge));
    this.#verifiedReference = challenge.status === 'verified' ? challenge.reference : undefined;
    this.#keepEmail();
  }

  /** As `#open`, for a challenge that is newer than the one that the tab has. */
  async #replaceWith(challenge: Challenge, typedEmail?: string): Promise<void> {
    const before = this.progress?.reference;
    await this.#open(challenge, typedEmail);
    if (before && before !== challenge.reference) await this.#store.past.add(before, 'replaced');
  }

  async #update(changes: Partial<Progress>): Promise<void> {
    if (this.progress) await this.#save({ ...this.progress, ...changes });
  }

  async #save(progress: Progress): Promise<void> {
    await this.#store.save(progress);
    this.#keepEmail();
  }

  /** Remembers the address of the challenge that is shown, for when that has ended. */
  #keepEmail(): void {
    if (this.progress && this.#phase !== 'set aside') this.#email = this.progress.email;
  }
}
