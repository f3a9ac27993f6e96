import { STORE_CONTRACT } from '../../example/accounts/storage/store.contract';
import { ANN, startAccounts } from './support';

it.each(Object.entries(STORE_CONTRACT))('%s', async (_, check) => {
  const { store } = await startAccounts();
  await expect(check(store)).resolves.toBeUndefined();
});

it('refuses to change a user whose expected address is undefined', async () => {
  const api = await startAccounts();
  const { id } = await api.me(await api.register(ANN));
  await expect(api.users.updateIf({ id, email: undefined }, { verified: true })).rejects.toThrow(
    'The condition emailKey',
  );
});
