import { getConnectionToken } from '@nestjs/mongoose';
import { EmailVerificationService } from '../../src';
import { ANN, apiOf } from '../support/api';
import { buildApp, PEPPER } from '../support/app';
import { afterTest } from '../support/disposal';
import { codeBlocks, readPage } from '../support/markdown';
import { scratchMongoDb } from '../support/mongodb';
import { runSample } from '../support/samples';
import { startSmtp } from '../support/smtp';

const PAGE = 'docs/database.md';

async function startSamples() {
  const smtp = await startSmtp();
  const env = {
    MONGODB_URL: scratchMongoDb().url,
    EMAIL_VERIFICATION_PEPPER: PEPPER,
    SMTP_URL: smtp.url,
  };
  const [{ AppModule }, { MembersService }] = codeBlocks(PAGE, 'ts')
    .filter((code) => code.includes('@nestjs/mongoose'))
    .map((code) => runSample(code, { env }));
  const app = await buildApp({ imports: [AppModule], providers: [MembersService], logger: false });
  afterTest(() => app.close());
  return {
    ...apiOf(await app.getUrl(), smtp),
    app,
    db: app.get(getConnectionToken()).db,
    members: app.get(MembersService),
  };
}

it('runs on the connection of @nestjs/mongoose, where a rollback gives the proof back', async () => {
  const { db, members, ...host } = await startSamples();
  const collection = db.collection('members');
  await collection.createIndex({ nickname: 1 }, { unique: true });
  await collection.insertOne({ nickname: 'taken' });
  const proof = await host.proof();

  await expect(members.join(proof, 'taken')).rejects.toMatchObject({ code: 11000 });
  await members.join(proof, 'ann');
  await expect(members.join(proof, 'again')).rejects.toMatchObject({ errorCode: 'proof_invalid' });
  expect(await collection.find({ email: ANN }).toArray()).toMatchObject([{ nickname: 'ann' }]);
});

it('makes the indexes that the manual lists, and check() makes them again', async () => {
  const { db, app } = await startSamples();
  await db.dropDatabase();
  await app.get(EmailVerificationService).check();

  const collections = await db.collections();
  expect(collections).toHaveLength(2);
  for (const collection of collections) {
    const listed = (await collection.indexes()).slice(1).map(({ key, sparse, unique }) => {
      const note = sparse ? ' (sparse)' : unique ? ' (unique)' : '';
      return `\`${Object.keys(key).join()}\`${note}`;
    });
    expect(readPage(PAGE)).toContain(`| \`${collection.collectionName}\` | ${listed.join(', ')} |`);
  }
});
