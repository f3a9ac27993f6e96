// Tells jest that a spec depends only on the file beside it, so each mutant must fail that one spec.
const { basename } = require('node:path');

exports.extract = (_code, path) =>
  new Set(path.endsWith('.spec.ts') ? [`./${basename(path, '.spec.ts')}`] : []);
