import { randomUUID } from 'node:crypto';
import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, LessThanOrEqual, MoreThan, Repository, type FindOptionsWhere } from 'typeorm';
import { PasswordAttempt, type User } from '../entities.js';
import { emailKeyOf } from '../users.service.js';
import { isPassword } from './passwords.js';

const MAX_WRONG = 10;
const WINDOW_MINUTES = 15;
const TOO_MANY = `Too many wrong passwords. Wait ${WINDOW_MINUTES} minutes, or reset your password.`;

/** Limits the wrong passwords for each account. Check every password through this service. */
@Injectable()
export class PasswordAttemptsService {
  constructor(
    @InjectRepository(PasswordAttempt) private readonly attempts: Repository<PasswordAttempt>,
  ) {}

  /**
   * Says whether the password is right, or throws a 429. If an address has no account, pass the
   * address: it gets the same limit and the same work, so that neither reveals who has an account.
   */
  async check(account: User | string, password: string): Promise<boolean> {
    const [id, accountKey, now] = [randomUUID(), accountKeyOf(account), Date.now()];
    const since = now - WINDOW_MINUTES * 60_000;
    await this.deleteWhere({ createdAt: LessThanOrEqual(since) });
    // The attempt is stored before the count and the hash, so that racing guesses cannot all pass.
    await this.attempts.insert({ id, accountKey, createdAt: now });
    let isWrong = false;
    try {
      if ((await this.attempts.countBy({ accountKey, createdAt: MoreThan(since) })) > MAX_WRONG) {
        throw new HttpException(TOO_MANY, HttpStatus.TOO_MANY_REQUESTS);
      }
      const hash = typeof account === 'string' ? null : account.passwordHash;
      isWrong = !(await isPassword(password, hash));
      return !isWrong;
    } finally {
      // A refused attempt must not prolong the wait. A right one removes only itself, or a stranger
      // could tell from the count that someone has signed in.
      if (!isWrong) await this.attempts.delete({ id });
    }
  }

  /** Forgets the wrong passwords of a user who has just proved their address. */
  clear(user: User): Promise<void> {
    return this.deleteWhere({ accountKey: accountKeyOf(user) });
  }

  // Rows are deleted by id, since deletes through two indexes can deadlock on MySQL and MariaDB.
  private async deleteWhere(where: FindOptionsWhere<PasswordAttempt>): Promise<void> {
    const found = await this.attempts.find({ where, take: 100 });
    if (found.length > 0) await this.attempts.delete({ id: In(found.map(({ id }) => id)) });
  }
}

// A reset replaces the stamp, and so starts a new count. A correction of the address does not.
function accountKeyOf(account: User | string): string {
  return emailKeyOf(
    typeof account === 'string' ? account : `${account.id} ${account.securityStamp}`,
  );
}
