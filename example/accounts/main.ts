import { start } from './start.js';

void start(process.env).then(async (app) => {
  app.enableShutdownHooks();
  console.log(`Accounts: ${await app.getUrl()}`);
});
