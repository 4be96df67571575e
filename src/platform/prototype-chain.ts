/** An object, then each that it inherits from. */
export function prototypeChain(object: object): object[] {
  const chain: object[] = [];
  for (let link: object | null = object; link !== null; link = Reflect.getPrototypeOf(link)) chain.push(link);
  return chain;
}
