const disposers = [];

/** Registers clean-up for the end of the running test. The last registered runs first. */
export function afterTest(dispose) {
  disposers.push(dispose);
}

export async function disposeAll() {
  const errors = [];
  for (const dispose of disposers.splice(0).reverse()) {
    await Promise.resolve()
      .then(dispose)
      .catch((error) => errors.push(error));
  }
  if (errors.length > 0) throw errors[0];
}
