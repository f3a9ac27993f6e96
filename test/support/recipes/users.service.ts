// The "your own code" of the manual's recipes.
import { Global, Injectable, Module } from '@nestjs/common';

export interface User {
  id: string;
  email: string;
  password: string;
  verified?: boolean;
}

@Injectable()
export class UsersService {
  readonly all: User[] = [];
  readonly signedOut: string[] = [];

  async create(email: string, password: string, fields: Partial<User> = {}): Promise<User> {
    const user = { id: `user-${this.all.length}`, email, password, ...fields };
    this.all.push(user);
    return user;
  }

  // It ignores accents, as MySQL's default collation does.
  async findByEmail(email: string): Promise<User | undefined> {
    return this.all.find(
      (user) => user.email.localeCompare(email, 'en', { sensitivity: 'base' }) === 0,
    );
  }

  async findById(id: string): Promise<User | undefined> {
    return this.authenticate(id);
  }

  async signIn(request: object, { id }: User): Promise<void> {
    (request as { res: { cookie(name: string, value: string): void } }).res.cookie('user', id);
  }

  async authenticate(authorization?: string): Promise<User | undefined> {
    return this.all.find(({ id }) => id === authorization);
  }

  async endSessions(id: string): Promise<void> {
    this.signedOut.push(id);
  }

  async updateWhere(where: Pick<User, 'id' | 'email'>, changes: Partial<User>): Promise<void> {
    const user = this.all.find(({ id, email }) => id === where.id && email === where.email);
    Object.assign(user ?? {}, changes);
  }

  async update(id: string, changes: Partial<User>): Promise<void> {
    Object.assign((await this.authenticate(id)) ?? {}, changes);
  }
}

@Global()
@Module({ providers: [UsersService], exports: [UsersService] })
export class UsersModule {}
