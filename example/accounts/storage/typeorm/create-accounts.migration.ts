import { Table, type MigrationInterface, type QueryRunner, type TableColumnOptions } from 'typeorm';

const varchar = (name: string, length: number): TableColumnOptions => ({
  name,
  type: 'varchar',
  length: String(length),
});
const id = { ...varchar('id', 36), isPrimary: true };
const createdAt = { name: 'createdAt', type: 'bigint' };

/** The tables of `entities.ts`, for PostgreSQL, MySQL, MariaDB and SQLite. */
export class CreateAccounts1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.createTable(
      new Table({
        name: 'users',
        columns: [
          id,
          varchar('email', 254),
          varchar('emailKey', 64),
          { name: 'verified', type: 'boolean' },
          { ...varchar('passwordHash', 255), isNullable: true },
          varchar('securityStamp', 36),
        ],
        indices: [{ name: 'users_email_key', columnNames: ['emailKey'], isUnique: true }],
      }),
    );
    await runner.createTable(
      new Table({
        name: 'sessions',
        columns: [id, varchar('userId', 36), varchar('securityStamp', 36), createdAt],
        indices: [{ name: 'sessions_user_id', columnNames: ['userId'] }],
      }),
    );
    await runner.createTable(
      new Table({
        name: 'invitations',
        columns: [
          id,
          varchar('email', 254),
          varchar('emailKey', 64),
          varchar('inviterId', 36),
          { name: 'accepted', type: 'boolean' },
          createdAt,
        ],
        indices: [
          { name: 'invitations_email_key', columnNames: ['emailKey'] },
          { name: 'invitations_inviter_id', columnNames: ['inviterId'] },
        ],
      }),
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of ['invitations', 'sessions', 'users']) await runner.dropTable(table);
  }
}
