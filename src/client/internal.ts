// The one entry point through which browser/ imports the client. It is not a public export.
export * from './index';
export { supply } from './post';

export type { Supplied } from './client.types';
