import type { ModulesContainer } from '@nestjs/core';
import { declaredNameOf } from '../decorators/declared-name.js';

/** A module of a running app. */
export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;

/** Nest's record of one provider or controller. */
export type InstanceWrapper = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** The class that Nest instantiates for a provider. A factory, a value and an alias have none. */
export function classOf(wrapper: InstanceWrapper): { prototype: object } | undefined {
  return wrapper.isNotMetatype ? undefined : (wrapper.metatype as { prototype: object });
}

/** A token or a class as it stands in a stage's name or in a message. */
export function tokenName(token: string | symbol | object): string {
  const name =
    typeof token === 'string' ? token : typeof token === 'symbol' ? token.description : declaredNameOf(token);
  // Nest adds a random id to `APP_GUARD` and its like.
  return typeof name === 'string' && name.trim() ? name.replace(/ \(UUID: .*\)$/, '') : 'provider';
}

/** What reflect-metadata, which Nest has loaded, adds to `Reflect`. */
const reflection = Reflect as unknown as {
  getOwnMetadataKeys(target: object): unknown[];
  getOwnMetadata(key: string, target: object, member?: string): Record<string, unknown> | undefined;
};

/** Whether a decorator has left metadata on a class or function, as `@Injectable` and `@Get` do. */
export function hasMetadata(target: object): boolean {
  return reflection.getOwnMetadataKeys(target).length > 0;
}

/** What a decorator has left under a key on a class or function, or on one of its members. */
export function metadataOf(key: string, target: object, member?: string): Record<string, unknown> | undefined {
  return reflection.getOwnMetadata(key, target, member);
}
