// The data is US postal codes from GeoNames (https://www.geonames.org, CC BY 4.0), as shipped in vega-datasets.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { disposable } from 'sinkmeter';
import { GzipWriter, HubService, Importer, Parser } from './stages';

// The package's `exports` leave its data out, so the file is found by its path.
const CSV = join(__dirname, '../../../node_modules/vega-datasets/data/zipcodes.csv');
const ROWS_IN_A_BATCH = 250;
const BATCHES_AT_ONCE = 32;

/** The lines of the CSV file, without its header. */
export async function readLines(): Promise<string[]> {
  return (await readFile(CSV, 'utf8')).trimEnd().split('\n').slice(1);
}

/** Imports the lines, several batches at once. Leaving the function writes each stage's final report. */
export async function runPipeline(lines: string[], outputPath: string): Promise<void> {
  await using writer = new GzipWriter(outputPath, { total: lines.length });
  await using hubs = disposable(new HubService());
  await using parser = disposable(new Parser());
  await using importer = disposable(new Importer(parser, hubs, writer));
  const batches = batchesOf(lines);
  const worker = async (): Promise<void> => {
    for (const batch of batches) await importer.send(batch);
  };
  await Promise.all(Array.from({ length: BATCHES_AT_ONCE }, worker));
}

function* batchesOf(lines: string[]): Generator<string[]> {
  for (let start = 0; start < lines.length; start += ROWS_IN_A_BATCH) yield lines.slice(start, start + ROWS_IN_A_BATCH);
}
