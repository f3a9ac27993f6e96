// Preloaded in a host's process, so that the module finds the driver of the Mongoose in DRIVER_OF.
const name = process.env.DRIVER_OF;
if (name !== 'mongodb') {
  require.cache[require.resolve('mongodb')] = { loaded: true, exports: require(name).mongo };
}
