import { from, runFlow } from './flow.js';

void runFlow(
  { database: process.env.DATABASE_URL, mail: { from, transport: process.env.SMTP_URL } },
  {},
);
