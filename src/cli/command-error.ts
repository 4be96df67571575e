/** A fault in the arguments or a file. The command prints its message, with no stack trace, and exits. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode = 2,
  ) {
    super(message);
  }
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file has that name',
  ENOSPC: 'the disk is full',
  E2BIG: 'its arguments and environment are too long',
  ELOOP: 'its path has a loop of symbolic links',
  ENAMETOOLONG: 'its name is too long',
  EMFILE: 'too many files are open',
  ETXTBSY: 'it is being written to',
  EROFS: 'the file system is read-only',
};

/** Says in words why an operation failed. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}
