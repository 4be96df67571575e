// Taken now, because a program's tests may put a mock in its place.
const kill = process.kill.bind(process);

/** Whether a process with this id exists. A negative id means a process group. */
export function isRunning(pid: number): boolean {
  try {
    return kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
