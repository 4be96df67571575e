const RUN = `sinkmeter run [OPTIONS] -- COMMAND [ARGUMENTS]
  Runs a command, and profiles every Node.js process and worker thread in it.
  Prints the report on standard error, writes sinkmeter-profile.html and
  sinkmeter-profile.json, and exits as the command did.

  --out FOLDER         Where to write the two files. Default: this folder.
  --live               Show the stages and the verdict so far while it runs.
  --no-streams         Do not measure Transform and Writable streams.`;

const REPORT = `sinkmeter report FILE [--html PAGE]
  Prints a stored profile or snapshot. With - as FILE, reads standard input.

  --html PAGE          Also write the profile as a page.`;

const COMPARE = `sinkmeter compare BEFORE AFTER [OPTIONS]
sinkmeter compare --run "COMMAND" "COMMAND" [OPTIONS]
  Compares the time for each item, for the run and for each stage. BEFORE and
  AFTER are each a profile, or a folder with a profile for each run. Exits
  with 1 for a slowdown that is more than noise.

  --run                Run two shell commands in turn, and compare those runs.
  --runs N             With --run: how often to run each. Default: 10, and 10
                       more if the result is a close call.
  --no-streams         With --run: do not measure streams.
  --threshold PERCENT  The least change that matters. Default: 5.
  --markdown           Print Markdown, for a comment on a pull request.`;

/** What `--help` prints after each subcommand. */
export const SUBCOMMAND_HELP = { run: RUN, report: REPORT, compare: COMPARE };

/** What `sinkmeter --help` prints. */
export const HELP = `Finds the stage that holds a Node.js program back.

${RUN}

${REPORT}

${COMPARE}

sinkmeter --help
sinkmeter --version

Wrong arguments or a bad file give the exit code 2.`;
