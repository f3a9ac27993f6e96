import type { IncomingHttpHeaders } from 'node:http';

/** What we use of a request; Express and Fastify both have it. */
export interface HttpRequest {
  body?: unknown;
  headers: IncomingHttpHeaders;
  /** The client's IP address, by the app's proxy trust. */
  ip?: string;
  /** `http` or `https`, by the app's proxy trust. */
  protocol?: string;
  socket?: { remoteAddress?: string };
}

/** What we use of a response. */
export interface HttpResponse {
  header(name: string, value: string): unknown;
  getHeader(name: string): string | number | string[] | undefined;
  /** Express only. */
  headersSent?: boolean;
  /** Express only: Fastify's `header` appends cookies by itself. */
  append?(name: string, value: string): unknown;
}
