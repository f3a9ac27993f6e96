// Lets a host's process load our TypeScript. ts-node would take seconds longer for each process.
const { transformFileSync } = require('@swc/core');
const swc = require('./swc');

require.extensions['.ts'] = (module, file) =>
  module._compile(transformFileSync(file, swc).code, file);
