import { RequestMethod, type Type } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';

// Nest's own metadata.
export const PATH = 'path';
export const METHOD = 'method';
const MODULE_PATH = '__module_path__';

const scanner = new MetadataScanner();

/** The controllers that declare a route at this path, in the order in which Nest registers them. */
export function controllersWithRoute(
  modules: ModulesContainer,
  method: RequestMethod,
  path: string,
): Type[] {
  return [...modules.values()].flatMap((module) => {
    // Set by RouterModule.
    const prefix = Reflect.getMetadata(MODULE_PATH + modules.applicationId, module.metatype) ?? '';
    return [...module.controllers.values()]
      .map(({ metatype }) => metatype as Type)
      .filter((controller) => routesOf(controller, prefix, method).includes(normalize(path)));
  });
}

function routesOf(controller: Type, prefix: string, method: RequestMethod): string[] {
  const prototype = controller.prototype as Record<string, object>;
  const handlerPaths = scanner
    .getAllMethodNames(prototype)
    .map((name) => prototype[name] as object)
    .filter((handler) => [method, RequestMethod.ALL].includes(Reflect.getMetadata(METHOD, handler)))
    .flatMap(pathsOf);
  return pathsOf(controller).flatMap((base) =>
    handlerPaths.map((path) => normalize(`${prefix}/${base}/${path}`)),
  );
}

function pathsOf(target: object): string[] {
  return [(Reflect.getMetadata(PATH, target) ?? []) as string | string[]].flat();
}

function normalize(path: string): string {
  return path.split('/').filter(Boolean).join('/');
}
