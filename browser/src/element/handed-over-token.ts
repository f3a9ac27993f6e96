import type { VerificationFlow } from '../../../src/client/internal';

/** The token that the app's own route has returned. Each flow adopts it once. */
export class HandedOverToken {
  value = '';
  #adopted: { flow: VerificationFlow; token: string } | undefined;

  /** Whether there is a token that `flow` has not been given. */
  isNewTo(flow: VerificationFlow | undefined): boolean {
    const adopted = this.#adopted;
    return !!this.value && (this.value !== adopted?.token || flow !== adopted.flow);
  }

  /** Adopts a new token in place of a restore, which could first show another account's progress. */
  adoptOrRestore(flow: VerificationFlow): Promise<void> {
    const isNew = this.isNewTo(flow);
    this.#adopted = { flow, token: this.value };
    return isNew ? flow.adopt(this.value) : flow.restore();
  }

  /** The page may then give the same token again, as after a second login. */
  forget(): void {
    this.value = '';
    this.#adopted = undefined;
  }
}
