import {
  Controller,
  Get,
  HttpStatus,
  NotFoundException,
  Optional,
  Req,
  RequestMethod,
  Res,
  SetMetadata,
  type Type,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import {
  InjectThrottlerOptions,
  SkipThrottle,
  type ThrottlerModuleOptions,
} from '@nestjs/throttler';
import type { StaticOptions } from '../../options/static-options';
import { controllersWithRoute, PATH } from '../app-routes';
import { applyControllerDecorators } from '../controller-decorators';
import type { HttpRequest, HttpResponse } from '../http.types';
import { CHUNK_PATH, CHUNK_PREFIX, findElementFile, SCRIPT } from './element-files';
import { SCRIPT_ROUTE } from './fastify-route.module';

type ChunkRequest = HttpRequest & { params: { name: string } };
type FileResponse = HttpResponse & { status(code: number): { send(body?: string): unknown } };

// A chunk's name holds a hash of its content, and the script's name does not.
const CACHE_SCRIPT = 'public, max-age=300';
const CACHE_CHUNK = 'public, max-age=31536000, immutable';

/** Makes a new class each time, since two apps must not share what decorators write onto it. */
export function createElementController({ path, controllerDecorators }: StaticOptions): Type {
  @Controller(path)
  @SetMetadata('swagger/apiExcludeController', [true])
  class EmailVerificationElementController {
    constructor(
      modules: ModulesContainer,
      @Optional() @InjectThrottlerOptions() throttlerOptions: ThrottlerModuleOptions = [],
    ) {
      skipThrottlers(EmailVerificationElementController, throttlerOptions);
      yieldScriptToApp(EmailVerificationElementController, path, modules);
    }

    // With @Res, an interceptor cannot wrap the script. Without @Param, no global pipe runs.
    @Get(CHUNK_PATH)
    chunk(@Req() request: ChunkRequest, @Res() response: FileResponse): void {
      sendFile(CHUNK_PREFIX + request.params.name, CACHE_CHUNK, request, response);
    }

    // FastifyRouteModule needs this route to come after that of the chunks.
    @Get(SCRIPT)
    @SetMetadata(SCRIPT_ROUTE, true)
    script(@Req() request: HttpRequest, @Res() response: FileResponse): void {
      sendFile(SCRIPT, CACHE_SCRIPT, request, response);
    }
  }

  applyControllerDecorators(EmailVerificationElementController, controllerDecorators);
  return EmailVerificationElementController;
}

// The app's global ThrottlerGuard skips a route only for the throttlers that the route names.
function skipThrottlers(controller: Type, options: ThrottlerModuleOptions): void {
  const throttlers = (Array.isArray(options) ? options : options.throttlers) ?? [];
  const skip = Object.fromEntries(throttlers.map(({ name }) => [name ?? 'default', true]));
  SkipThrottle(skip)(controller);
}

// Express takes the first route that matches, which may be ours. Nest adds none for a handler without a path.
function yieldScriptToApp(ours: Type, path: string, modules: ModulesContainer): void {
  const declaring = controllersWithRoute(modules, RequestMethod.GET, `${path}/${SCRIPT}`);
  if (declaring.some((controller) => controller !== ours)) {
    Reflect.deleteMetadata(PATH, (ours.prototype as { script: object }).script);
  }
}

function sendFile(
  name: string,
  cacheControl: string,
  { headers }: HttpRequest,
  response: FileResponse,
): void {
  const file = findElementFile(name);
  if (!file) throw new NotFoundException();

  response.header('Content-Type', 'text/javascript; charset=utf-8');
  response.header('Cache-Control', cacheControl);
  response.header('ETag', file.etag);
  if (headers['if-none-match']?.includes(file.etag)) {
    response.status(HttpStatus.NOT_MODIFIED).send();
  } else {
    response.status(HttpStatus.OK).send(file.source);
  }
}
