import { Injectable, type OnModuleInit } from '@nestjs/common';
import { InjectModel } from '@nestjs/mongoose';
import mongoose, { type Model } from 'mongoose';
import {
  checked,
  checkedUser,
  type AccountsStore,
  type ExpectedUser,
  type UpdateResult,
  type UserChanges,
} from '../accounts.store.js';
import type { Invitation, PasswordAttempt, Session, User } from '../records.js';
import type { Stored } from './schemas.js';

// With Mongoose's `sanitizeFilter` on, only an operator that is marked as trusted works.
const above = (time: number): { $gt: number } => mongoose.trusted({ $gt: time });
const below = (time: number): { $lt: number } => mongoose.trusted({ $lt: time });

@Injectable()
export class MongooseStore implements AccountsStore, OnModuleInit {
  constructor(
    @InjectModel('User') private readonly users: Model<Stored<User>>,
    @InjectModel('Session') private readonly sessions: Model<Stored<Session>>,
    @InjectModel('Invitation') private readonly invitations: Model<Stored<Invitation>>,
    @InjectModel('PasswordAttempt') private readonly attempts: Model<Stored<PasswordAttempt>>,
  ) {}

  /** Mongoose builds indexes in the background, or never. Without ours, two users could share an address. */
  async onModuleInit(): Promise<void> {
    const models = [this.users, this.sessions, this.invitations, this.attempts];
    await Promise.all(models.map((model) => model.createIndexes()));
  }

  async findUser(id: string): Promise<User | null> {
    const found = await this.users.findOne(checked({ _id: id })).lean();
    return found && toRecord(found);
  }

  async findUserByEmailKey(emailKey: string): Promise<User | null> {
    const found = await this.users.findOne(checked({ emailKey })).lean();
    return found && toRecord(found);
  }

  async insertUser(user: User): Promise<boolean> {
    try {
      await this.users.create(toStored(user));
      return true;
    } catch (error) {
      if (isDuplicate(error)) return false;
      throw error;
    }
  }

  async updateUserIf(expected: ExpectedUser, changes: UserChanges): Promise<UpdateResult> {
    try {
      const filter = toStored(checkedUser(expected));
      const { matchedCount } = await this.users.updateOne(filter, { $set: changes });
      return matchedCount === 1 ? 'updated' : 'no-match';
    } catch (error) {
      if (isDuplicate(error)) return 'address-taken';
      throw error;
    }
  }

  async deleteUserIf(expected: ExpectedUser): Promise<boolean> {
    return (await this.users.deleteOne(toStored(checkedUser(expected)))).deletedCount === 1;
  }

  async findSession(id: string): Promise<Session | null> {
    const found = await this.sessions.findOne(checked({ _id: id })).lean();
    return found && toRecord(found);
  }

  async insertSession(session: Session): Promise<void> {
    await this.sessions.create(toStored(session));
  }

  async setSessionStamp(id: string, securityStamp: string): Promise<void> {
    await this.sessions.updateOne(checked({ _id: id }), { $set: { securityStamp } });
  }

  async deleteSession(id: string): Promise<void> {
    await this.sessions.deleteOne(checked({ _id: id }));
  }

  async deleteSessionsOf(userId: string, createdBefore: number): Promise<void> {
    checked({ userId, createdBefore });
    await this.sessions.deleteMany({ userId, createdAt: below(createdBefore) });
  }

  async findInvitation(id: string, createdAfter: number): Promise<Invitation | null> {
    checked({ id, createdAfter });
    const found = await this.invitations
      .findOne({ _id: id, createdAt: above(createdAfter) })
      .lean();
    return found && toRecord(found);
  }

  async hasInvitationTo(emailKey: string, createdAfter: number): Promise<boolean> {
    checked({ emailKey, createdAfter });
    return (await this.invitations.exists({ emailKey, createdAt: above(createdAfter) })) !== null;
  }

  async countInvitationsBy(inviterId: string, createdAfter: number): Promise<number> {
    checked({ inviterId, createdAfter });
    return this.invitations.countDocuments({ inviterId, createdAt: above(createdAfter) });
  }

  async insertInvitation(invitation: Invitation): Promise<void> {
    await this.invitations.create(toStored(invitation));
  }

  async markInvitationAccepted(id: string): Promise<void> {
    await this.invitations.updateOne(checked({ _id: id }), { $set: { accepted: true } });
  }

  async deleteInvitation(id: string): Promise<void> {
    await this.invitations.deleteOne(checked({ _id: id }));
  }

  async findAttempts(countKey: string, expiresAfter: number): Promise<PasswordAttempt[]> {
    checked({ countKey, expiresAfter });
    const found = await this.attempts.find({ countKey, expiresAt: above(expiresAfter) }).lean();
    return found.map(toRecord);
  }

  async saveAttempt(attempt: PasswordAttempt): Promise<void> {
    const { id, ...fields } = attempt;
    await this.attempts.updateOne(checked({ _id: id }), { $set: fields }, { upsert: true });
  }

  async deleteAttempt(id: string): Promise<void> {
    await this.attempts.deleteOne(checked({ _id: id }));
  }

  async deleteExpiredAttempts(now: number): Promise<void> {
    checked({ now });
    await this.attempts.deleteMany({ expiresAt: below(now + 1) });
  }
}

function toStored<Fields extends { id: string }>({ id, ...fields }: Fields): Stored<Fields> {
  return { _id: id, ...fields };
}

function toRecord<Fields extends { _id: string }>({
  _id,
  ...fields
}: Fields): Omit<Fields, '_id'> & { id: string } {
  return { id: _id, ...fields };
}

function isDuplicate(error: unknown): boolean {
  return (error as { code?: unknown }).code === 11000;
}
