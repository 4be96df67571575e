// Reads a page of the manual as its reader does:
//   a block whose first line is a comment with a file's name is saved as that file,
//   an `sh` block is run,
//   and each line of a `text` block must be in the output of the commands before it, with any timings.
// It is CommonJS, so that Jest and the two runners that are ES modules can all load it.
const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const TIMING = /\b\d[\d.,]* (µs|ms|s|\w+\/(s|min|h))\b/g;

/** The part of a page under one heading, up to the next heading of any level. */
class Section {
  constructor(page, title) {
    const sections = readFileSync(join(__dirname, '../../docs', page), 'utf8').split(/^#+ /m);
    this.text = sections.find((text) => text.startsWith(`${title}\n`));
    assert.ok(this.text, `docs/${page} has no section "${title}"`);
    this.blocks = [...this.text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, text]) => ({ language, text }));
  }

  /** The lines of all the blocks in one language. */
  lines(language) {
    return this.blocks.filter((block) => block.language === language).flatMap(({ text }) => text.trim().split('\n'));
  }

  /** Saves the section's files in a folder. `edit` may change their text, such as the number of a port. */
  save(folder, edit = (text) => text) {
    for (const { text } of this.blocks.filter(({ language }) => language !== 'sh' && language !== 'text')) {
      writeFileSync(join(folder, /^\/\/ (\S+)\n/.exec(text)[1]), edit(text));
    }
  }

  /** Saves the files, gives the commands to `run`, checks what they print and returns it. */
  async follow(folder, run) {
    this.save(folder);
    const printed = await run(this.lines('sh').join('\n'));
    this.assertShown(printed);
    return printed;
  }

  /** Checks that the output which the section shows was really printed. */
  assertShown(printed) {
    const withoutTimings = (text) => text.replaceAll(TIMING, 'TIMING');
    for (const line of this.lines('text')) {
      assert.ok(withoutTimings(printed).includes(withoutTimings(line)), `The page shows\n${line}\nbut got\n${printed}`);
    }
  }
}

module.exports = { Section };
