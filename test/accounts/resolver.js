/** The accounts example imports `./name.js` for `name.ts`, so that an ES module app can copy it. */
module.exports = (path, options) =>
  options.defaultResolver(
    /example[\\/]accounts/.test(options.basedir) ? path.replace(/^(\..*)\.js$/, '$1') : path,
    options,
  );
