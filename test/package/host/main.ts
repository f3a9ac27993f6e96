import { text } from 'node:stream/consumers';
import { runFlow, startApp } from './flow.js';

// The test reads the mail at its SMTP server, and writes the code to our standard input.
void startApp({ from: 'no-reply@acme.example', transport: process.env.SMTP_URL })
  .then((app) => runFlow(app, () => text(process.stdin)))
  .then((email) => console.log(`${email} signed up on Node ${process.versions.node}`));
