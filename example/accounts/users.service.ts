import { createHash, randomUUID } from 'node:crypto';
import { ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { EmailVerificationService } from 'nestjs-email-verification';
import { QueryFailedError, Repository } from 'typeorm';
import { User } from './entities.js';

type Changes = Partial<Omit<User, 'id' | 'emailKey'>>;
type Expected = Pick<User, 'id'> & Omit<Changes, 'passwordHash'>;

export const ADDRESS_TAKEN = 'This address already has an account.';

/** Each write is one statement that carries its own condition, so none needs a transaction. */
@Injectable()
export class UsersService {
  constructor(
    @InjectRepository(User) private readonly users: Repository<User>,
    private readonly verification: EmailVerificationService,
  ) {}

  findByEmail(email: string): Promise<User | null> {
    return this.users.findOneBy({ emailKey: emailKeyOf(email) });
  }

  /** Gives null if the address is taken. The unique index decides, so a race has one winner. */
  async create(fields: Pick<User, 'email' | 'passwordHash' | 'verified'>): Promise<User | null> {
    const emailKey = emailKeyOf(fields.email);
    const user = { ...fields, emailKey, id: randomUUID(), securityStamp: randomUUID() };
    try {
      await this.users.insert(user);
      return user;
    } catch (error) {
      if (isDuplicate(error)) return null;
      throw error;
    }
  }

  /** Changes the user only if all of `expected` still holds, and says whether it did. */
  async updateIf(expected: Expected, changes: Changes): Promise<boolean> {
    // TypeORM 0.3 would drop such a condition, and change other users.
    if (Object.values<unknown>(expected).some((value) => value === undefined || value === null)) {
      throw new Error('A condition of updateIf has no value.');
    }
    try {
      const { affected } = await this.users.update(withEmailKey(expected), withEmailKey(changes));
      return affected === 1;
    } catch (error) {
      throw isDuplicate(error) ? new ConflictException(ADDRESS_TAKEN) : error;
    }
  }

  /**
   * Gives the account to the person who has just proved its address. Someone else may have made it,
   * so its password, sessions and challenges all end. Gives null if no account is as `expected`.
   * `afterWrite` runs before the challenges end, so that a failure there cannot skip it.
   */
  async claim(
    expected: { email: string; verified?: false },
    passwordHash: string | null,
    afterWrite?: (user: User) => Promise<void>,
  ): Promise<User | null> {
    const user = await this.findByEmail(expected.email);
    if (!user) return null;
    const changes = { passwordHash, verified: true, securityStamp: randomUUID() };
    // With the address in the condition, since the account may be moving to another right now.
    if (!(await this.updateIf({ ...expected, id: user.id }, changes))) return null;
    Object.assign(user, changes);
    await afterWrite?.(user);
    await this.verification.revoke({ userId: user.id });
    await this.verification.revoke({ email: user.email });
    return user;
  }
}

export function emailKeyOf(email: string): string {
  return createHash('sha256').update(email).digest('hex');
}

function withEmailKey<Fields extends Changes>(fields: Fields): Fields {
  return fields.email === undefined ? fields : { ...fields, emailKey: emailKeyOf(fields.email) };
}

function isDuplicate(error: unknown): boolean {
  if (!(error instanceof QueryFailedError)) return false;
  const { code } = error.driverError as { code?: string };
  // PostgreSQL, MySQL and SQLite, in that order.
  return code === '23505' || code === 'ER_DUP_ENTRY' || error.message.includes('UNIQUE constraint');
}
