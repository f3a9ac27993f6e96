import { transformSync } from '@swc/core';
import * as library from '../../src';
import { startHost } from './host';
import { codeUnder } from './markdown';
import * as users from './recipes/users.service';
import swc from './swc';

/** Runs a sample of the manual as it is written, and gives its exports. */
export function runSample(code, { env = {}, modules = {} } = {}) {
  const exported = {};
  const load = (name) => modules[name] ?? require(name);
  // oxlint-disable-next-line typescript/no-implied-eval -- `vm` would run it outside jest's realm, without reflect-metadata.
  new Function('require', 'exports', 'process', transformSync(code, swc).code)(load, exported, {
    env,
  });
  return exported;
}

/** Starts a host with the recipes under `headings`. Each export goes where its name says. */
export async function startRecipes(
  headings,
  options = {},
  { env, imports = [], providers = [], ...app } = {},
) {
  const baseOptions = {};
  const modules = {
    './users.service': users,
    './base-options': { baseOptions },
    // In the browser tests this name means dist/, and the host is built from src/.
    'nestjs-email-verification': library,
  };
  const recipes = headings.map((heading) => {
    const recipe = runSample(codeUnder('docs/recipes.md', heading), { env, modules });
    // A later recipe may import it, as './several-tenants' for "Several tenants".
    modules[`./${heading.toLowerCase().replaceAll(' ', '-')}`] = recipe;
    return recipe;
  });
  const exported = Object.assign({}, ...recipes);
  const named = (pattern) =>
    Object.keys(exported)
      .filter((name) => pattern.test(name))
      .map((name) => exported[name]);

  const host = await startHost(
    Object.assign({}, options, ...recipes.map((recipe) => recipe.options)),
    {
      ...app,
      controllers: named(/Controller$/),
      providers: [...named(/(Service|Resolver|Purpose)$/), ...providers],
      register: (all) => {
        Object.assign(baseOptions, all);
        return [
          users.UsersModule,
          ...imports,
          exported.verification ?? library.EmailVerificationModule.forRoot(all),
        ];
      },
    },
  );
  return { ...host, exported, users: host.app.get(users.UsersService) };
}
