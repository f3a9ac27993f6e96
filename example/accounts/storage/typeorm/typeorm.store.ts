import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, LessThan, LessThanOrEqual, MoreThan, QueryFailedError, Repository } from 'typeorm';
import {
  checked,
  checkedUser,
  type AccountsStore,
  type ExpectedUser,
  type UpdateResult,
  type UserChanges,
} from '../accounts.store.js';
import { Invitation, PasswordAttempt, Session, User } from './entities.js';

@Injectable()
export class TypeOrmStore implements AccountsStore {
  constructor(
    @InjectRepository(User) private readonly users: Repository<User>,
    @InjectRepository(Session) private readonly sessions: Repository<Session>,
    @InjectRepository(Invitation) private readonly invitations: Repository<Invitation>,
    @InjectRepository(PasswordAttempt) private readonly attempts: Repository<PasswordAttempt>,
  ) {}

  async findUser(id: string): Promise<User | null> {
    return this.users.findOneBy(checked({ id }));
  }

  async findUserByEmailKey(emailKey: string): Promise<User | null> {
    return this.users.findOneBy(checked({ emailKey }));
  }

  async insertUser(user: User): Promise<boolean> {
    try {
      await this.users.insert(user);
      return true;
    } catch (error) {
      if (isDuplicate(error)) return false;
      throw error;
    }
  }

  async updateUserIf(expected: ExpectedUser, changes: UserChanges): Promise<UpdateResult> {
    try {
      const { affected } = await this.users.update(checkedUser(expected), changes);
      return affected === 1 ? 'updated' : 'no-match';
    } catch (error) {
      if (isDuplicate(error)) return 'address-taken';
      throw error;
    }
  }

  async deleteUserIf(expected: ExpectedUser): Promise<boolean> {
    return (await this.users.delete(checkedUser(expected))).affected === 1;
  }

  async findSession(id: string): Promise<Session | null> {
    return this.sessions.findOneBy(checked({ id }));
  }

  async insertSession(session: Session): Promise<void> {
    await this.sessions.insert(session);
  }

  async setSessionStamp(id: string, securityStamp: string): Promise<void> {
    await this.sessions.update(checked({ id }), { securityStamp });
  }

  async deleteSession(id: string): Promise<void> {
    await this.sessions.delete(checked({ id }));
  }

  async deleteSessionsOf(userId: string, createdBefore: number): Promise<void> {
    checked({ userId, createdBefore });
    await this.sessions.delete({ userId, createdAt: LessThan(createdBefore) });
  }

  async findInvitation(id: string, createdAfter: number): Promise<Invitation | null> {
    checked({ id, createdAfter });
    return this.invitations.findOneBy({ id, createdAt: MoreThan(createdAfter) });
  }

  async hasInvitationTo(emailKey: string, createdAfter: number): Promise<boolean> {
    checked({ emailKey, createdAfter });
    return this.invitations.existsBy({ emailKey, createdAt: MoreThan(createdAfter) });
  }

  async countInvitationsBy(inviterId: string, createdAfter: number): Promise<number> {
    checked({ inviterId, createdAfter });
    return this.invitations.countBy({ inviterId, createdAt: MoreThan(createdAfter) });
  }

  async insertInvitation(invitation: Invitation): Promise<void> {
    await this.invitations.insert(invitation);
  }

  async markInvitationAccepted(id: string): Promise<void> {
    await this.invitations.update(checked({ id }), { accepted: true });
  }

  async deleteInvitation(id: string): Promise<void> {
    await this.invitations.delete(checked({ id }));
  }

  async findAttempts(countKey: string, expiresAfter: number): Promise<PasswordAttempt[]> {
    checked({ countKey, expiresAfter });
    return this.attempts.findBy({ countKey, expiresAt: MoreThan(expiresAfter) });
  }

  async saveAttempt(attempt: PasswordAttempt): Promise<void> {
    await this.attempts.upsert(attempt, ['id']);
  }

  async deleteAttempt(id: string): Promise<void> {
    await this.attempts.delete(checked({ id }));
  }

  // Rows are deleted by id, since deletes through two indexes can deadlock on MySQL and MariaDB.
  async deleteExpiredAttempts(now: number): Promise<void> {
    checked({ now });
    const where = { expiresAt: LessThanOrEqual(now) };
    const found = await this.attempts.find({ where, take: 100 });
    if (found.length > 0) await this.attempts.delete({ id: In(found.map(({ id }) => id)) });
  }
}

function isDuplicate(error: unknown): boolean {
  if (!(error instanceof QueryFailedError)) return false;
  const { code } = error.driverError as { code?: string };
  // PostgreSQL, MySQL and SQLite, in that order.
  return code === '23505' || code === 'ER_DUP_ENTRY' || error.message.includes('UNIQUE constraint');
}
