/**
 * An optional peer, if the app has it. Each `require` names its package and stands in a `try`,
 * which is what lets a bundler include a peer that is there and pass over one that is not.
 */
export function nestTypeOrm(): typeof import('@nestjs/typeorm') | undefined {
  try {
    return require('@nestjs/typeorm') as typeof import('@nestjs/typeorm');
  } catch {
    return undefined;
  }
}

export function nestMailer(): typeof import('@nestjs-modules/mailer') | undefined {
  try {
    return require('@nestjs-modules/mailer') as typeof import('@nestjs-modules/mailer');
  } catch {
    return undefined;
  }
}
