import type { ProofSource } from './flow.types';

/** Remembers how the newest proof came, until the page has been told. */
export class ProofOrigin {
  #noted: { proof?: string; source: ProofSource } | undefined;

  /** The first source of a proof stands. */
  note(proof: string | undefined, source: ProofSource): void {
    if (proof !== this.#noted?.proof) this.#noted = { proof, source };
  }

  /** Once the page has been told, showing the same proof again counts as `storage`. */
  take(proof: string): ProofSource {
    const noted = this.#noted;
    this.#noted = undefined;
    return noted?.proof === proof ? noted.source : 'storage';
  }
}
