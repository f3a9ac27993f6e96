import type { Invitation, PasswordAttempt, Session, User } from './records.js';

export type ExpectedUser = Pick<User, 'id'> &
  Partial<Pick<User, 'emailKey' | 'verified' | 'securityStamp'>>;
export type UserChanges = Partial<Omit<User, 'id'>>;
export type UpdateResult = 'updated' | 'no-match' | 'address-taken';

/**
 * Every query of the accounts. Each write is one atomic statement, so none needs a transaction.
 * A read must see every write that has finished, so use no cache and no replica. A method must
 * reject a condition that has no value: pass them through `checked`.
 */
export abstract class AccountsStore {
  abstract findUser(id: string): Promise<User | null>;
  abstract findUserByEmailKey(emailKey: string): Promise<User | null>;
  /** Gives false if `emailKey` is taken. A unique index must decide, so that a race has one winner. */
  abstract insertUser(user: User): Promise<boolean>;
  /**
   * Tests all of `expected` and writes all of `changes` in one statement. Never read first. A match
   * is `updated` even if no value differs. The unique index decides on `address-taken`.
   */
  abstract updateUserIf(expected: ExpectedUser, changes: UserChanges): Promise<UpdateResult>;
  /** Tests all of `expected` and deletes in one statement. Says whether this call deleted the user. */
  abstract deleteUserIf(expected: ExpectedUser): Promise<boolean>;

  abstract findSession(id: string): Promise<Session | null>;
  abstract insertSession(session: Session): Promise<void>;
  /** One update that never inserts, or it would bring back a session that has just ended. */
  abstract setSessionStamp(id: string, securityStamp: string): Promise<void>;
  /** Succeeds if the session is gone already. */
  abstract deleteSession(id: string): Promise<void>;
  /** Need not be atomic: the sessions that it deletes have stopped working. */
  abstract deleteSessionsOf(userId: string, createdBefore: number): Promise<void>;

  abstract findInvitation(id: string, createdAfter: number): Promise<Invitation | null>;
  abstract hasInvitationTo(emailKey: string, createdAfter: number): Promise<boolean>;
  /** Must count every insert that has finished, or racing invitations would pass the limit. */
  abstract countInvitationsBy(inviterId: string, createdAfter: number): Promise<number>;
  abstract insertInvitation(invitation: Invitation): Promise<void>;
  /** Needs no condition: the write to the user has picked the winner of a race. */
  abstract markInvitationAccepted(id: string): Promise<void>;
  abstract deleteInvitation(id: string): Promise<void>;

  /** Must see every save that has finished, or racing guesses would pass the limit. */
  abstract findAttempts(countKey: string, expiresAfter: number): Promise<PasswordAttempt[]>;
  /** Inserts, or replaces the attempt with this id, in one statement. Racing saves all succeed. */
  abstract saveAttempt(attempt: PasswordAttempt): Promise<void>;
  abstract deleteAttempt(id: string): Promise<void>;
  /** Need not be atomic, and may leave some for the next call. */
  abstract deleteExpiredAttempts(now: number): Promise<void>;
}

/**
 * Refuses a condition that is not a plain value. Prisma and TypeORM 0.3 drop one that is
 * `undefined`, and Prisma and MongoDB take an object for an operator. Either reaches other users.
 */
export function checked<Conditions extends object>(conditions: Conditions): Conditions {
  for (const [name, value] of Object.entries(conditions)) {
    if (!['string', 'number', 'boolean'].includes(typeof value)) {
      throw new Error(`The condition ${name} needs a string, a number or a boolean.`);
    }
  }
  return conditions;
}

/** Like `checked`, and also refuses conditions that name no user. */
export function checkedUser({ id, ...rest }: ExpectedUser): ExpectedUser {
  return checked({ id, ...rest });
}
