import { Injectable } from '@nestjs/common';
import {
  checked,
  checkedUser,
  type AccountsStore,
  type ExpectedUser,
  type UpdateResult,
  type UserChanges,
} from '../accounts.store.js';
import type { Invitation, PasswordAttempt, Session, User } from '../records.js';
import { PrismaService } from './prisma.service.js';

/** Writes use `updateMany` and `deleteMany`, which give a count where `update` and `delete` throw. */
@Injectable()
export class PrismaStore implements AccountsStore {
  constructor(private readonly prisma: PrismaService) {}

  async findUser(id: string): Promise<User | null> {
    return this.prisma.user.findUnique({ where: checked({ id }) });
  }

  async findUserByEmailKey(emailKey: string): Promise<User | null> {
    return this.prisma.user.findUnique({ where: checked({ emailKey }) });
  }

  async insertUser(user: User): Promise<boolean> {
    try {
      await this.prisma.user.create({ data: user });
      return true;
    } catch (error) {
      if (isDuplicate(error)) return false;
      throw error;
    }
  }

  async updateUserIf(expected: ExpectedUser, changes: UserChanges): Promise<UpdateResult> {
    try {
      const where = checkedUser(expected);
      const { count } = await this.prisma.user.updateMany({ where, data: changes });
      return count === 1 ? 'updated' : 'no-match';
    } catch (error) {
      if (isDuplicate(error)) return 'address-taken';
      throw error;
    }
  }

  async deleteUserIf(expected: ExpectedUser): Promise<boolean> {
    return (await this.prisma.user.deleteMany({ where: checkedUser(expected) })).count === 1;
  }

  async findSession(id: string): Promise<Session | null> {
    const found = await this.prisma.session.findUnique({ where: checked({ id }) });
    return found && { ...found, createdAt: Number(found.createdAt) };
  }

  async insertSession(session: Session): Promise<void> {
    await this.prisma.session.create({ data: session });
  }

  async setSessionStamp(id: string, securityStamp: string): Promise<void> {
    await this.prisma.session.updateMany({ where: checked({ id }), data: { securityStamp } });
  }

  async deleteSession(id: string): Promise<void> {
    await this.prisma.session.deleteMany({ where: checked({ id }) });
  }

  async deleteSessionsOf(userId: string, createdBefore: number): Promise<void> {
    checked({ userId, createdBefore });
    await this.prisma.session.deleteMany({ where: { userId, createdAt: { lt: createdBefore } } });
  }

  async findInvitation(id: string, createdAfter: number): Promise<Invitation | null> {
    checked({ id, createdAfter });
    const where = { id, createdAt: { gt: createdAfter } };
    const found = await this.prisma.invitation.findFirst({ where });
    return found && { ...found, createdAt: Number(found.createdAt) };
  }

  async hasInvitationTo(emailKey: string, createdAfter: number): Promise<boolean> {
    checked({ emailKey, createdAfter });
    const where = { emailKey, createdAt: { gt: createdAfter } };
    return (await this.prisma.invitation.findFirst({ where })) !== null;
  }

  async countInvitationsBy(inviterId: string, createdAfter: number): Promise<number> {
    checked({ inviterId, createdAfter });
    return this.prisma.invitation.count({ where: { inviterId, createdAt: { gt: createdAfter } } });
  }

  async insertInvitation(invitation: Invitation): Promise<void> {
    await this.prisma.invitation.create({ data: invitation });
  }

  async markInvitationAccepted(id: string): Promise<void> {
    await this.prisma.invitation.updateMany({ where: checked({ id }), data: { accepted: true } });
  }

  async deleteInvitation(id: string): Promise<void> {
    await this.prisma.invitation.deleteMany({ where: checked({ id }) });
  }

  async findAttempts(countKey: string, expiresAfter: number): Promise<PasswordAttempt[]> {
    checked({ countKey, expiresAfter });
    const where = { countKey, expiresAt: { gt: expiresAfter } };
    return (await this.prisma.passwordAttempt.findMany({ where })).map((found) => ({
      ...found,
      state: found.state as PasswordAttempt['state'],
      expiresAt: Number(found.expiresAt),
    }));
  }

  async saveAttempt(attempt: PasswordAttempt): Promise<void> {
    // With only the id in `where`, and the same id in `create`, Prisma sends one statement.
    const where = checked({ id: attempt.id });
    await this.prisma.passwordAttempt.upsert({ where, create: attempt, update: attempt });
  }

  async deleteAttempt(id: string): Promise<void> {
    await this.prisma.passwordAttempt.deleteMany({ where: checked({ id }) });
  }

  async deleteExpiredAttempts(now: number): Promise<void> {
    checked({ now });
    await this.prisma.passwordAttempt.deleteMany({ where: { expiresAt: { lte: now } } });
  }
}

function isDuplicate(error: unknown): boolean {
  return (error as { code?: unknown }).code === 'P2002';
}
