import {
  hasCode,
  type VerificationFlow,
  type VerificationFlowState,
} from '../../../src/client/internal';

export interface AutoSendPage {
  autoSend: boolean;
  purpose: string;
  email: string;
  /** The page has set `token`, so its own route has sent the email. */
  token: string;
}

/** Decides when `auto-send` requests a code. Each purpose and address gets one turn. */
export class AutoSend {
  #isFromLink = false;
  /** The purpose and address that have had their turn. */
  #lastTurn: string | undefined;

  /** The page was opened from an emailed link. Mail scanners open links too, so it must never send. */
  noteLink(): void {
    this.#isFromLink = true;
  }

  /** Says whether to send, once the flow has restored its state. */
  takeTurn(page: AutoSendPage, state: VerificationFlowState, now: number): boolean {
    // A busy flow means that the person has acted, or that a newer restore is under way.
    if (!page.autoSend || !page.email || state.busy) return false;
    const turn = `${page.purpose} ${page.email}`;
    if (turn === this.#lastTurn) return false;
    this.#lastTurn = turn;
    const hasLiveCode = now < (state.expiresAt ?? 0);
    const isVerified = state.step === 'done' || state.verifiedElsewhere;
    return !this.#isFromLink && !page.token && !isVerified && !hasLiveCode;
  }

  /** If a cooldown has refused the request, waits for its end. Gives the turn back, and says so, unless the flow has moved on. */
  async waitOutCooldown(flow: Pick<VerificationFlow, 'state'>): Promise<boolean> {
    const { error, resendAt } = flow.state;
    if (!hasCode(error, 'cooldown') || !resendAt) return false;
    await new Promise((resolve) => setTimeout(resolve, resendAt - Date.now()));
    if (flow.state.error !== error) return false;
    this.#lastTurn = undefined;
    return true;
  }
}
