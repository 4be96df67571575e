// The data is US postal codes from GeoNames (https://www.geonames.org, CC BY 4.0), as shipped in vega-datasets.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { disposable } from 'sinkmeter';
import { Enricher, GzipWriter, Parser } from './sinks';

// The package's `exports` leave its data out, so the file is found by its path.
const CSV = join(__dirname, '../../../node_modules/vega-datasets/data/zipcodes.csv');

/** The lines of the CSV file, without its header. */
export async function readLines(): Promise<string[]> {
  return (await readFile(CSV, 'utf8')).trimEnd().split('\n').slice(1);
}

/** Parses, enriches and writes the lines. Leaving the function closes the sinks and writes their final reports. */
export async function runPipeline(lines: string[], outputPath: string): Promise<void> {
  await using writer = disposable(new GzipWriter(outputPath));
  await using enricher = disposable(new Enricher(writer));
  await using parser = disposable(new Parser(enricher));
  for (const line of lines) await parser.send(line);
}
