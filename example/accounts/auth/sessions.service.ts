import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { InjectRepository } from '@nestjs/typeorm';
import { LessThan, Repository } from 'typeorm';
import { Session, User } from '../entities.js';

export const SESSION_SECONDS = 7 * 24 * 60 * 60;

export type SignedInUser = User & { sessionId: string };
export type SignIn = { accessToken: string };

@Injectable()
export class SessionsService {
  constructor(
    @InjectRepository(Session) private readonly sessions: Repository<Session>,
    @InjectRepository(User) private readonly users: Repository<User>,
    private readonly jwt: JwtService,
  ) {}

  /**
   * Pass the very row that you checked the password or the proof against. If the account has been
   * claimed since, that row's stamp is old, and this session never works.
   */
  async start({ id: userId, securityStamp }: User): Promise<SignIn> {
    const [id, now] = [randomUUID(), Date.now()];
    await this.sessions.delete({ userId, createdAt: LessThan(now - SESSION_SECONDS * 1000) });
    await this.sessions.insert({ id, userId, securityStamp, createdAt: now });
    const claims = { sub: userId, sid: id };
    return { accessToken: await this.jwt.signAsync(claims, { expiresIn: SESSION_SECONDS }) };
  }

  /** Reads the user anew for each request, so the token needs neither the address nor `verified`. */
  async userOf(sessionId: unknown): Promise<SignedInUser | null> {
    // For a token without the claim, TypeORM 0.3 would drop the condition and find any session.
    if (typeof sessionId !== 'string') return null;
    const session = await this.sessions.findOneBy({ id: sessionId });
    if (!session) return null;
    const user = await this.users.findOneBy({ id: session.userId });
    if (user?.securityStamp !== session.securityStamp) return null;
    return Object.assign(user, { sessionId });
  }

  /** Lets one session outlive the change of stamp that it has made itself. */
  async keep({ sessionId }: SignedInUser, securityStamp: string): Promise<void> {
    await this.sessions.update({ id: sessionId }, { securityStamp });
  }

  async end({ sessionId }: SignedInUser): Promise<void> {
    await this.sessions.delete({ id: sessionId });
  }
}
