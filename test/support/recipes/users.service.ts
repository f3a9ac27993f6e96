// The "your own code" of the manual's recipes.
import { Global, Injectable, Module } from '@nestjs/common';

export interface User {
  id: string;
  email: string;
  password: string;
}

@Injectable()
export class UsersService {
  readonly all: User[] = [];

  async create(email: string, password: string): Promise<User> {
    const user = { id: `user-${this.all.length}`, email, password };
    this.all.push(user);
    return user;
  }

  async findByEmail(email: string): Promise<User | undefined> {
    return this.all.find((user) => user.email === email);
  }
}

@Global()
@Module({ providers: [UsersService], exports: [UsersService] })
export class UsersModule {}
