// What the store keeps. Ids are UUIDs, and times are epoch milliseconds.

export interface User {
  id: string;
  /** As `normalizeEmail` gives it. Never search by this field. */
  email: string;
  /** The address's SHA-256. MySQL and MariaDB would find jose@ in a search for josé@. */
  emailKey: string;
  verified: boolean;
  /** Null once a sign-in by code has removed the password of an account that was not verified. */
  passwordHash: string | null;
  /** Random. Sessions carry a copy, so the write that replaces it ends them all. */
  securityStamp: string;
}

export interface Session {
  id: string;
  userId: string;
  securityStamp: string;
  createdAt: number;
}

export interface Invitation {
  id: string;
  email: string;
  emailKey: string;
  inviterId: string;
  accepted: boolean;
  createdAt: number;
}

/** A password that is being checked, a wrong one, or the latest sign-in from a network. */
export interface PasswordAttempt {
  id: string;
  /** A keyed digest that says which count the attempt belongs to. */
  countKey: string;
  state: 'pending' | 'wrong' | 'right';
  expiresAt: number;
}
