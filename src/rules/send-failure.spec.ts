import { refused } from './send-failure';

it('knows that a refused email has not arrived', () => {
  expect(refused('server', true)).toEqual({ blame: 'server', retry: true, mayHaveArrived: false });
});
