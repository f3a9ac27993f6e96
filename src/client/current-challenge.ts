import type { Challenge } from '../protocol/challenge.types';
import type { Api, Issued } from './api';
import { hasCode, isFinal, localError } from './client.error';
import type { ClientVerification } from './client.types';
import type { Page } from './flow.types';
import { endingOf } from './link-verdict';
import { isForeign } from './page-load';
import { phaseOf, withChallenge, type Phase, type Progress } from './progress';
import type { ProgressStore, Snapshot } from './progress-store';

/**
 * One tab's challenge: its progress, and the calls that advance it. A token is stored only by
 * `open` and `accept`, once the caller has decided to keep it. An aborted call changes nothing more.
 */
export class CurrentChallenge {
  /** The address that was last typed or shown. It outlasts its challenge, so that the person can start again. */
  email = '';
  /** A proof that looked spent while the app's handler could still give it back. It is never stored. */
  droppedProof: { snapshot: Snapshot; wasRefused: boolean } | undefined;
  readonly #api: Api;
  readonly #store: ProgressStore;
  readonly #readPage: (() => Page) | undefined;
  #page: Page | undefined;
  #firstRead: Promise<void> | undefined;
  /** The challenge that the server has called verified. */
  #verified: { reference?: string; isInOtherBrowser?: boolean } | undefined;

  constructor(api: Api, store: ProgressStore, readPage?: () => Page) {
    this.#api = api;
    this.#store = store;
    this.#readPage = readPage;
  }

  get progress(): Progress | undefined {
    return this.#store.progress;
  }

  /** As it was when storage was last read. By now the page may name another person, who must not inherit this progress. */
  get page(): Page | undefined {
    return this.#page;
  }

  get awaitsCode(): boolean {
    return this.#phase === 'awaiting code' || this.#phase === 'code unanswered';
  }

  get isVerifiedElsewhere(): boolean {
    const reference = this.#verified?.reference;
    return this.awaitsCode && reference !== undefined && reference === this.progress?.reference;
  }

  get isVerifiedInOtherBrowser(): boolean {
    return this.isVerifiedElsewhere && !!this.#verified?.isInOtherBrowser;
  }

  get #phase(): Phase | undefined {
    return this.progress && phaseOf(this.progress);
  }

  // Reading storage

  /** Resolves once storage has been read for the first time. */
  ready(): Promise<void> {
    return (this.#firstRead ??= this.read());
  }

  /** Takes the challenge that all tabs share if this tab has none, or if only that one `isPreferred`. */
  read(isPreferred?: (progress: Progress) => boolean): Promise<void> {
    this.#page = this.#readPage?.();
    return this.#store.load(isPreferred, (progress) => isForeign(progress, this.#page));
  }

  // Calls with the token

  /** Updates the progress from the server. It rejects only if the challenge has ended, and never because the call failed. */
  async readStatus(signal: AbortSignal, isPoll?: boolean): Promise<void> {
    const { token } = await this.#store.secrets();
    const challenge = await this.#api.status(token, signal, isPoll).catch((error: unknown) => {
      // A proof can outlast its token, so a code that was sent is still worth repeating.
      if (hasCode(error, 'token_invalid') && !this.progress?.sentCode) throw error;
    });
    const { progress } = this;
    if (!challenge || !progress) return;
    // In cookie mode, another tab may have replaced the token.
    if (challenge.reference !== progress.reference) throw localError('token_invalid');
    if (challenge.status === 'locked') throw localError('attempts_exhausted');
    await this.#save(withChallenge(progress, challenge));
    await this.#noteStatus(challenge);
  }

  async resend(signal: AbortSignal): Promise<void> {
    const { token } = await this.#store.secrets();
    try {
      const challenge = await this.#api.resend(token, signal);
      if (this.progress) await this.#save(withChallenge(this.progress, challenge));
    } catch (error) {
      if (hasCode(error, 'already_verified')) {
        this.#verified = { reference: this.progress?.reference };
      }
      throw error;
    }
  }

  async verify(code: string, signal: AbortSignal): Promise<ClientVerification> {
    await this.#store.ensureIdempotencyKey();
    return this.#api.verify(await this.#store.secrets(), code, signal);
  }

  // Changing the challenge

  /** Makes this the tab's challenge. */
  async open(issued: Issued, typedEmail: string = issued.challenge.email): Promise<void> {
    this.droppedProof = undefined;
    const begun = {
      typedEmail,
      pageEmail: this.#page?.email,
      wrongCodes: [],
      canFinishElsewhere: issued.canFinishElsewhere || undefined,
    };
    await this.#store.create(withChallenge(begun, issued.challenge), issued.token);
    await this.#noteStatus(issued.challenge);
    this.#keepEmail();
  }

  /** Makes another tab's challenge this tab's too. */
  async accept(snapshot: Snapshot): Promise<void> {
    const progress = { ...snapshot.progress, pageEmail: this.#page?.email };
    await this.#store.saveSnapshot({ ...snapshot, progress });
    this.#keepEmail();
  }

  async update(changes: Partial<Progress>): Promise<void> {
    if (this.progress) await this.#save({ ...this.progress, ...changes });
  }

  /** Ties the challenge to the address that this page names, which need not be that of the page that asked. */
  bindToPage(): Promise<void> {
    return this.update({ pageEmail: this.#page?.email });
  }

  // Leaving the challenge

  /** Keeps a pending challenge for `start` to return to. A proof is forgotten. */
  setAside(): Promise<void> {
    this.droppedProof = undefined;
    return this.progress && !this.progress.proof
      ? this.update({ setAside: true })
      : this.#store.forget();
  }

  async endIfFinal(error: unknown): Promise<void> {
    // No call is made for a challenge that is set aside, so the error is about another.
    if (this.#phase === 'set aside') return;
    if (isFinal(error) || hasCode(error, 'proof_invalid')) await this.end(error);
  }

  /** Forgets the challenge, and records for its link how it ended. */
  end(error: unknown): Promise<void> {
    return this.#store.end(this.isVerifiedElsewhere ? 'used' : endingOf(error));
  }

  /** Forgets the challenge and its address, in this tab. */
  clear(): Promise<void> {
    this.email = '';
    this.droppedProof = undefined;
    return this.#store.clear();
  }

  async #noteStatus({ status, reference }: Challenge): Promise<void> {
    // The server takes a verification back if `onVerified` fails.
    if (status !== 'verified') {
      this.#verified = undefined;
      return;
    }
    const { canFinishElsewhere, sentCode } = this.progress ?? {};
    const mayBeOurs = !!sentCode || (await this.#store.past.endingOf(reference)) === 'used';
    this.#verified = { reference, isInOtherBrowser: canFinishElsewhere && !mayBeOurs };
  }

  async #save(progress: Progress): Promise<void> {
    await this.#store.save(progress);
    this.#keepEmail();
  }

  #keepEmail(): void {
    if (this.progress && this.#phase !== 'set aside') this.email = this.progress.email;
  }
}
