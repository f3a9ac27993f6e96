import { Schema } from 'mongoose';
import type { Invitation, PasswordAttempt, Session, User } from '../records.js';

/** A record as MongoDB has it, with its id in `_id`. */
export type Stored<Fields> = Omit<Fields, 'id'> & { _id: string };

// These override the connection's. A secondary may lag, and `w=0` would hide a duplicate address.
const OPTIONS = { read: 'primary', writeConcern: { w: 'majority' }, versionKey: false } as const;

const user = new Schema<Stored<User>>(
  {
    _id: String,
    email: { type: String, required: true },
    emailKey: { type: String, required: true, unique: true },
    verified: { type: Boolean, required: true },
    passwordHash: { type: String, default: null },
    securityStamp: { type: String, required: true },
  },
  OPTIONS,
);

const session = new Schema<Stored<Session>>(
  {
    _id: String,
    userId: { type: String, required: true, index: true },
    securityStamp: { type: String, required: true },
    createdAt: { type: Number, required: true },
  },
  OPTIONS,
);

const invitation = new Schema<Stored<Invitation>>(
  {
    _id: String,
    email: { type: String, required: true },
    emailKey: { type: String, required: true, index: true },
    inviterId: { type: String, required: true, index: true },
    accepted: { type: Boolean, required: true },
    createdAt: { type: Number, required: true },
  },
  OPTIONS,
);

const passwordAttempt = new Schema<Stored<PasswordAttempt>>(
  {
    _id: String,
    countKey: { type: String, required: true, index: true },
    state: { type: String, required: true },
    expiresAt: { type: Number, required: true, index: true },
  },
  OPTIONS,
);

export const MODELS = [
  { name: 'User', schema: user, collection: 'users' },
  { name: 'Session', schema: session, collection: 'sessions' },
  { name: 'Invitation', schema: invitation, collection: 'invitations' },
  { name: 'PasswordAttempt', schema: passwordAttempt, collection: 'password_attempts' },
];
