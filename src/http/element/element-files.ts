import { createHash } from 'node:crypto';

export const SCRIPT = 'element.js';
// As browser/build.js names them. With `path: ''`, a plain `chunks/:name` would shadow the app's route.
export const CHUNK_PREFIX = 'chunks/email-verification-';
export const CHUNK_PATH = `${CHUNK_PREFIX}:name`;

/** The element's script, or a chunk that it imports, such as a language. */
export interface ElementFile {
  source: string;
  etag: string;
}

let files: Map<string, ElementFile> | undefined;

/** Looks a file up in memory, so no name can lead to the file system. */
export function findElementFile(name: string): ElementFile | undefined {
  files ??= loadFiles();
  return files.get(name);
}

function loadFiles(): Map<string, ElementFile> {
  // `npm run build` writes this file. The path holds from both src/ and dist/, and bundlers follow it.
  const sources = require('../../../dist/element-files.json') as Record<string, string>;
  return new Map(
    Object.entries(sources).map(([name, source]) => [
      name,
      { source, etag: `"${createHash('sha256').update(source).digest('base64url')}"` },
    ]),
  );
}
