import { newestMail, withMail } from './challenge-state';

const challenge = { id: 'an id', mails: [{ askedAt: 1 }, { askedAt: 2 }, { askedAt: 3 }] };

it('takes the last email for the newest', () => {
  expect(newestMail(challenge)).toEqual({ askedAt: 3 });
});

it('reports a stored challenge that has no email', () => {
  expect(() => newestMail({ mails: [] })).toThrow('A stored challenge has no mail.');
});

it('changes one email, in a copy', () => {
  expect(withMail(challenge, 1, (mail) => ({ ...mail, guessed: true }))).toEqual({
    id: 'an id',
    mails: [{ askedAt: 1 }, { askedAt: 2, guessed: true }, { askedAt: 3 }],
  });
  expect(challenge.mails[1]).toEqual({ askedAt: 2 });
});
