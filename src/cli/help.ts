const RUN = `sinkmeter run [OPTIONS] -- COMMAND [ARGUMENTS]
  Runs a command, and profiles every Node.js process and worker thread in it.
  Prints the report on standard error, writes sinkmeter-profile.html and
  sinkmeter-profile.json, and exits as the command did.

  --out FOLDER         Where to write the two files. Default: this folder.
  --live               Show the stages and the verdict so far while it runs.
  --no-streams         Do not measure Transform and Writable streams.
  --no-hotspots        Do not look for the lines that take the most time.`;

const REPORT = `sinkmeter report FILE [--html PAGE]
  Prints a stored profile or snapshot. If FILE is -, it reads standard input.

  --html PAGE          Also write the profile as a page.`;

const COMPARE = `sinkmeter compare BEFORE AFTER [OPTIONS]
sinkmeter compare --run "COMMAND" "COMMAND" [OPTIONS]
  Compares the time for each item, for the whole run and for each stage, and
  the share of items that failed. BEFORE and AFTER are each a profile, or a
  folder with a profile for each run. Exits with 1 if a slowdown or a rise in
  failures is more than noise.

  --run                Run two shell commands in turn, and compare those runs.
  --runs N             With --run: how often to run each. Default: 10, and 10
                       more if the result is a close call.
  --no-streams         With --run: do not measure streams.
  --threshold PERCENT  Ignore changes smaller than this. Default: 5.
  --markdown           Print Markdown, for a comment on a pull request.`;

/** What `--help` prints after each subcommand. */
export const SUBCOMMAND_HELP = { run: RUN, report: REPORT, compare: COMPARE };

/** What `sinkmeter --help` prints. */
export const HELP = `Finds the stage and the line that hold a Node.js program back.

${RUN}

${REPORT}

${COMPARE}

sinkmeter --help
sinkmeter --version

Wrong arguments or a bad file give the exit code 2.`;
