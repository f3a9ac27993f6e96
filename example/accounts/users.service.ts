import { createHash, randomUUID } from 'node:crypto';
import { ConflictException, Injectable } from '@nestjs/common';
import { EmailVerificationService } from 'nestjs-email-verification';
import { AccountsStore, type ExpectedUser } from './storage/accounts.store.js';
import type { User } from './storage/records.js';

type Changes = Partial<Omit<User, 'id' | 'emailKey'>>;
type Expected = Pick<User, 'id'> & Omit<Changes, 'passwordHash'>;

export const ADDRESS_TAKEN = 'This address already has an account.';

@Injectable()
export class UsersService {
  constructor(
    private readonly store: AccountsStore,
    private readonly verification: EmailVerificationService,
  ) {}

  findByEmail(email: string): Promise<User | null> {
    return this.store.findUserByEmailKey(emailKeyOf(email));
  }

  /** Gives null if the address is taken. The unique index decides, so a race has one winner. */
  async create(fields: Pick<User, 'email' | 'passwordHash' | 'verified'>): Promise<User | null> {
    const emailKey = emailKeyOf(fields.email);
    const user = { ...fields, emailKey, id: randomUUID(), securityStamp: randomUUID() };
    return (await this.store.insertUser(user)) ? user : null;
  }

  /** Changes the user only if all of `expected` still holds, and says whether it did. */
  async updateIf(expected: Expected, changes: Changes): Promise<boolean> {
    const { email } = changes;
    const written = email === undefined ? changes : { ...changes, emailKey: emailKeyOf(email) };
    const result = await this.store.updateUserIf(conditionsOf(expected), written);
    if (result === 'address-taken') throw new ConflictException(ADDRESS_TAKEN);
    return result === 'updated';
  }

  /** Deletes the user only if all of `expected` still holds, and says whether it did. */
  deleteIf(expected: Expected): Promise<boolean> {
    return this.store.deleteUserIf(conditionsOf(expected));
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

// An address that is `undefined` stays among the conditions, so that the store refuses it.
function conditionsOf(expected: Expected): ExpectedUser {
  const { email, ...rest } = expected;
  return 'email' in expected ? { ...rest, emailKey: email && emailKeyOf(email) } : rest;
}
