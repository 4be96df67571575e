import type { InjectionToken } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';

/** A module of a running app. */
export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;

/** Nest's record of one provider or controller. */
export type InstanceWrapper = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** The class that Nest instantiates for a provider. A factory, a value and an alias have none. */
export function classOf(wrapper: InstanceWrapper): { prototype: object } | undefined {
  return wrapper.isNotMetatype ? undefined : (wrapper.metatype as { prototype: object });
}

/** A token as it stands in a stage's name or in a message. */
export function tokenName(token: InjectionToken): string {
  const name = typeof token === 'function' ? token.name : typeof token === 'symbol' ? token.description : token;
  return name?.trim() ? name : 'provider';
}

/** Whether a decorator has left metadata on a class or function, as `@Injectable` and `@Get` do. */
export function hasMetadata(target: object): boolean {
  // Nest has loaded reflect-metadata.
  const metadata = Reflect as unknown as { getOwnMetadataKeys(target: object): unknown[] };
  return metadata.getOwnMetadataKeys(target).length > 0;
}
