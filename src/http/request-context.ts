import type { ExecutionContext } from '@nestjs/common';
import type { HttpRequest, HttpResponse } from './http.types';

/** The HTTP request behind a handler's call, whether a route or a GraphQL field was called. */
export interface RequestContext {
  request: HttpRequest;
  /** Missing where there are no headers to set, as over a WebSocket. */
  response: HttpResponse | undefined;
  /** A GraphQL field's arguments. */
  args: object | undefined;
}

interface GraphqlContext {
  req?: HttpRequest & { res?: HttpResponse };
  request?: HttpRequest;
  res?: HttpResponse;
  reply?: HttpResponse & { request?: HttpRequest };
}

export function requestContextOf(context: ExecutionContext): RequestContext {
  if (!isGraphql(context)) {
    const [request, response] = context.getArgs<[HttpRequest, HttpResponse]>();
    return { request, response, args: undefined };
  }
  // Apollo's context has `req`, and Mercurius's has `reply`.
  const { req, request, res, reply } = Object(context.getArgByIndex(2)) as GraphqlContext;
  const found = [reply?.request, req, request].find((candidate) => candidate?.headers);
  const response = [reply, res, req?.res].find(
    (candidate) => typeof candidate?.header === 'function',
  );
  return { request: found ?? { headers: {}, ...req }, response, args: context.getArgByIndex(1) };
}

/** An object that stands for one call of a handler. One GraphQL request may make several. */
export function callOf(context: ExecutionContext): object {
  return context.getArgByIndex(isGraphql(context) ? 3 : 0);
}

function isGraphql(context: ExecutionContext): boolean {
  return context.getType<string>() === 'graphql';
}
