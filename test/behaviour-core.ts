import { describeFolder } from './support/suite';

// What a pooler or another dialect can change. The rest runs on PostgreSQL and MariaDB.
describeFolder('behaviour', /^(flow|schema|races|resume|store|own-database|support)\./);
