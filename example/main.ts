import { start } from './start';

void start(process.env).then(async (app) => {
  app.enableShutdownHooks();
  const url = await app.getUrl();
  console.log(`Demo:       ${url}\nSwagger UI: ${url}/docs`);
  if (!process.env.SMTP_URL) console.log(`Inbox:      ${url}/demo/inbox`);
});
