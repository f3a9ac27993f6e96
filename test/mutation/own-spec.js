// Tells jest that a spec depends only on the file beside it, so each mutant must fail that one spec.
const path = require('node:path');

exports.extract = (_code, file) =>
  new Set(file.endsWith('.spec.ts') ? [`./${path.basename(file, '.spec.ts')}`] : []);
