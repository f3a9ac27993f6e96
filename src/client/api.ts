import type { Challenge } from '../protocol/challenge.types';
import {
  ADOPT_FIELD,
  camelCase,
  IDEMPOTENCY_FIELD,
  LINK_REFERENCE_FIELD,
  TOKEN_FIELD,
} from '../protocol/wire-names';
import { throwIfAborted } from './client.error';
import type { ClientVerification, EmailVerificationClientOptions } from './client.types';
import { post } from './post';
import { withTimeLimit } from './time-limit';

/** `undefined` with the cookie transport, whose token no script can see. */
export type Token = string | undefined;

/** What `/verify` needs beside the code. */
export interface Secrets {
  token?: Token;
  /** With the same key, the right code gives the same proof again. */
  idempotencyKey?: string;
}

/** A challenge, and the token that the server has given for it. */
export interface Issued {
  challenge: Challenge & { resumed?: boolean };
  token: Token;
  /** Whether another browser can get a token for it too. */
  canFinishElsewhere: boolean;
}

type VerifyResponse = Omit<ClientVerification, 'proof'> & { emailVerificationProof: string };

/** The routes. Each call takes a token or returns one, and nothing is stored. */
export class Api {
  readonly #options: EmailVerificationClientOptions;
  readonly #timeoutMs: number | undefined;

  constructor(options: EmailVerificationClientOptions, timeoutMs?: number) {
    this.#options = { ...options, baseUrl: withoutEndSlash(options.baseUrl) };
    this.#timeoutMs = timeoutMs;
  }

  async request(fields: object, signal: AbortSignal): Promise<Issued> {
    return toIssued(await this.#post('request', fields, signal));
  }

  /** Finds the signed-in user's challenge that a link names. */
  async lookUp(
    reference: string,
    purpose: string | undefined,
    signal: AbortSignal,
  ): Promise<Issued> {
    // The body has no `email`, so that no server takes it for a request to send one.
    const fields = { purpose, [LINK_REFERENCE_FIELD]: reference };
    return toIssued(await this.#post('request', fields, signal));
  }

  /** Reads the challenge of a token from the app's own route. The cookie transport refuses this. */
  adopt(token: string, signal: AbortSignal): Promise<Challenge> {
    return this.#post('status', { ...tokenField(token), [ADOPT_FIELD]: true }, signal);
  }

  /** The server keeps polls to a share of the client's limit, since nobody waits for them. */
  status(token: Token, signal: AbortSignal, isPoll?: boolean): Promise<Challenge> {
    return this.#post('status', { ...tokenField(token), ...(isPoll && { poll: true }) }, signal);
  }

  resend(token: Token, signal: AbortSignal): Promise<Challenge> {
    return this.#post('resend', tokenField(token), signal);
  }

  async verify(
    { token, idempotencyKey }: Secrets,
    otp: string,
    signal: AbortSignal,
  ): Promise<ClientVerification> {
    const fields = { otp, [IDEMPOTENCY_FIELD]: idempotencyKey, ...tokenField(token) };
    const response = await this.#post<VerifyResponse>('verify', fields, signal);
    const { email, purpose, emailVerificationProof: proof, proofExpiresIn } = response;
    return { email, purpose, proof, proofExpiresIn };
  }

  async cancel(token: Token, signal: AbortSignal): Promise<void> {
    await this.#post('cancel', tokenField(token), signal);
  }

  async #post<T>(route: string, fields: object, signal: AbortSignal): Promise<T> {
    throwIfAborted(signal);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    signal.addEventListener('abort', abort);
    try {
      const response = post(this.#options, route, fields, controller.signal);
      return (await withTimeLimit(response, { signal, timeoutMs: this.#timeoutMs })) as T;
    } finally {
      signal.removeEventListener('abort', abort);
      abort();
    }
  }
}

export function withoutEndSlash(baseUrl: string): string {
  return baseUrl.replace(/\/$/, '');
}

// Without a token the call is still made, since a cookie that we cannot see may hold it. The empty
// string is then ignored; with no cookie either, the server answers `token_invalid`.
function tokenField(token: Token): object {
  return { [TOKEN_FIELD]: token ?? '' };
}

function toIssued(response: Record<string, unknown>): Issued {
  const { [camelCase(TOKEN_FIELD)]: token, ...challenge } = response;
  return {
    challenge: challenge as unknown as Challenge,
    token: typeof token === 'string' ? token : undefined,
    // Only a purpose for signed-in users has this field.
    canFinishElsewhere: 'resumed' in challenge,
  };
}
