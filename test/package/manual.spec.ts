import { basename, join } from 'node:path';
import ts from 'typescript';
import { npmStart, ROOT, run } from '../support/commands';
import { codeBlocks, PAGES } from '../support/markdown';

jest.setTimeout(180_000);

it('compiles every TypeScript sample, each by itself', () => {
  const samples = new Map(
    PAGES.flatMap((page) =>
      codeBlocks(page, 'ts').map((code, index) => [
        join(ROOT, 'test/support/recipes', `${basename(page)}.${index + 1}.ts`),
        code,
      ]),
    ),
  );
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), (path) =>
    ts.sys.readFile(path),
  );
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const settings = {
    ...options,
    noEmit: true,
    // As in a host's own project, where @nestjs/mail and the like are ES modules.
    module: ts.ModuleKind.Preserve,
    noUnusedLocals: false,
    lib: [...options.lib, 'lib.dom.d.ts'],
  };
  const host = ts.createCompilerHost(settings);
  host.readFile = (path) => samples.get(path) ?? ts.sys.readFile(path);

  expect(samples.size).toBeGreaterThan(10);
  expect(
    ts.formatDiagnostics(
      ts.getPreEmitDiagnostics(ts.createProgram([...samples.keys()], settings, host)),
      host,
    ),
  ).toBe('');
});

it("runs the README's curl calls against npm start", async () => {
  // Packing has built dist/, and another build would delete it under the tests that run beside this.
  jest.replaceProperty(process, 'env', { ...process.env, npm_config_ignore_scripts: 'true' });
  const origin = await npmStart();
  const script = codeBlocks('README.md', 'sh').find((code) => code.includes('curl'));
  const output = await run('bash', ['-ec', script.replaceAll('http://127.0.0.1:3000', origin)]);
  expect(JSON.parse(output)).toMatchObject({
    email: 'ann@example.com',
    email_verification_proof: expect.any(String),
  });
});
