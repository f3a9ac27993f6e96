import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { AccountsStore } from '../storage/accounts.store.js';
import type { User } from '../storage/records.js';

export const SESSION_SECONDS = 7 * 24 * 60 * 60;

export type SignedInUser = User & { sessionId: string };
export type SignIn = { accessToken: string };

@Injectable()
export class SessionsService {
  constructor(
    private readonly store: AccountsStore,
    private readonly jwt: JwtService,
  ) {}

  /**
   * Pass the very row that you checked the password or the proof against. If the account has been
   * claimed since, that row's stamp is old, and this session never works.
   */
  async start({ id: userId, securityStamp }: User): Promise<SignIn> {
    const [id, now] = [randomUUID(), Date.now()];
    await this.store.deleteSessionsOf(userId, now - SESSION_SECONDS * 1000);
    await this.store.insertSession({ id, userId, securityStamp, createdAt: now });
    const claims = { sub: userId, sid: id };
    return { accessToken: await this.jwt.signAsync(claims, { expiresIn: SESSION_SECONDS }) };
  }

  /** Reads the user anew for each request, so the token needs neither the address nor `verified`. */
  async userOf(sessionId: unknown): Promise<SignedInUser | null> {
    if (typeof sessionId !== 'string') return null;
    const session = await this.store.findSession(sessionId);
    if (!session) return null;
    const user = await this.store.findUser(session.userId);
    if (user?.securityStamp !== session.securityStamp) return null;
    return Object.assign(user, { sessionId });
  }

  /** Lets one session outlive the change of stamp that it has made itself. */
  async keep({ sessionId }: SignedInUser, securityStamp: string): Promise<void> {
    await this.store.setSessionStamp(sessionId, securityStamp);
  }

  async end({ sessionId }: SignedInUser): Promise<void> {
    await this.store.deleteSession(sessionId);
  }

  async endAll(userId: string): Promise<void> {
    await this.store.deleteSessionsOf(userId, Number.MAX_SAFE_INTEGER);
  }
}
