CREATE TABLE "users" (
  "id" VARCHAR(36) PRIMARY KEY,
  "email" VARCHAR(254) NOT NULL,
  "emailKey" VARCHAR(64) NOT NULL,
  "verified" BOOLEAN NOT NULL,
  "passwordHash" VARCHAR(255),
  "securityStamp" VARCHAR(36) NOT NULL
);
CREATE UNIQUE INDEX "users_email_key" ON "users" ("emailKey");

CREATE TABLE "sessions" (
  "id" VARCHAR(36) PRIMARY KEY,
  "userId" VARCHAR(36) NOT NULL,
  "securityStamp" VARCHAR(36) NOT NULL,
  "createdAt" BIGINT NOT NULL
);
CREATE INDEX "sessions_user_id" ON "sessions" ("userId");

CREATE TABLE "invitations" (
  "id" VARCHAR(36) PRIMARY KEY,
  "email" VARCHAR(254) NOT NULL,
  "emailKey" VARCHAR(64) NOT NULL,
  "inviterId" VARCHAR(36) NOT NULL,
  "accepted" BOOLEAN NOT NULL,
  "createdAt" BIGINT NOT NULL
);
CREATE INDEX "invitations_email_key" ON "invitations" ("emailKey");
CREATE INDEX "invitations_inviter_id" ON "invitations" ("inviterId");

CREATE TABLE "password_attempts" (
  "id" VARCHAR(36) PRIMARY KEY,
  "countKey" VARCHAR(64) NOT NULL,
  "state" VARCHAR(7) NOT NULL,
  "expiresAt" BIGINT NOT NULL
);
CREATE INDEX "password_attempts_count_key" ON "password_attempts" ("countKey");
CREATE INDEX "password_attempts_expires_at" ON "password_attempts" ("expiresAt");
