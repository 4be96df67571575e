/**
 * Gives the program the IPC channel of whoever forked this command. The program inherits the descriptor itself, so its
 * messages, handles and `disconnect` pass through no relay. Call this, and start the program, before the event loop
 * first turns: until then this process has read nothing from the channel.
 *
 * @returns the environment variables by which Node finds the channel.
 */
export function handOverIpcChannel(): NodeJS.ProcessEnv {
  const { fd = -1 } = (process.channel ?? {}) as { fd?: number };
  // On Windows, the channel has no descriptor to pass on.
  if (fd < 0) return {};
  const variables = { NODE_CHANNEL_FD: String(fd), NODE_CHANNEL_SERIALIZATION_MODE: serialization() };
  // This closes only our copy of the descriptor, in the next tick.
  process.disconnect();
  return variables;
}

/** Node has removed the variable that says this. What is left to go by is the kind of buffer that it gave the channel. */
function serialization(): 'json' | 'advanced' {
  const member = (object: object, name: string): unknown => {
    const key = Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
    return key && Reflect.get(object, key);
  };
  return member(member(process, 'kChannelHandle') ?? {}, 'kMessageBuffer') === undefined ? 'json' : 'advanced';
}
