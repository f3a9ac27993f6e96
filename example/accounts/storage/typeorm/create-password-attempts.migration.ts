import { Table, type MigrationInterface, type QueryRunner } from 'typeorm';

/** The table of `PasswordAttempt`, for PostgreSQL, MySQL, MariaDB and SQLite. */
export class CreatePasswordAttempts1798070400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.createTable(
      new Table({
        name: 'password_attempts',
        columns: [
          { name: 'id', type: 'varchar', length: '36', isPrimary: true },
          { name: 'countKey', type: 'varchar', length: '64' },
          { name: 'state', type: 'varchar', length: '7' },
          { name: 'expiresAt', type: 'bigint' },
        ],
        indices: [
          { name: 'password_attempts_count_key', columnNames: ['countKey'] },
          { name: 'password_attempts_expires_at', columnNames: ['expiresAt'] },
        ],
      }),
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('password_attempts');
  }
}
