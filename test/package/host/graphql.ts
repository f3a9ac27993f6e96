import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import {
  RequireVerifiedEmail,
  VerifiedEmail,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { from, runFlow } from './flow.js';

@Resolver()
class SignUpResolver {
  @Query(() => String)
  @RequireVerifiedEmail('sign-up')
  signUp(@VerifiedEmail() { email }: VerifiedAddress): string {
    return email;
  }
}

void runFlow(
  { database: process.env.DATABASE_URL, mail: { from, transport: process.env.SMTP_URL } },
  {
    imports: [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })],
    providers: [SignUpResolver],
  },
  { path: 'graphql', body: { query: '{ signUp }' } },
);
