import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  options: {
    runs: { type: 'string' },
    smoke: { type: 'boolean' },
    commit: { type: 'string', default: '61f6283' },
  },
  allowPositionals: true,
});

export const chosen = positionals;

export const { commit } = values;

export const runs = Number(values.runs ?? (values.smoke ? 1 : 3));
if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs must be 1 or more.');

/** A size, or a twentieth of it with `--smoke`. */
export const scaled = (size) => (values.smoke ? Math.ceil(size / 20) : size);
