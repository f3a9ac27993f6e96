import { readPage } from '../support/markdown';

/** Each sample of docs/accounts.md, with the file that its first line names. */
export const SHOWN_FILES = [
  ...readPage('docs/accounts.md').matchAll(/^```(?:ts|js|html|css)\n(.*)\n([^]*?)^```/gm),
].map(([, firstLine, code]) => [/(src|public)\/\S+/.exec(firstLine)?.[0], code]);
