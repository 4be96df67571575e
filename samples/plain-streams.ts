// A stream script with no sinkmeter in it. To find its bottleneck:
//
//   npx sinkmeter run -- node .build/samples/plain-streams.js [OUTPUT]
//
// The data is US postal codes from GeoNames (https://www.geonames.org, CC BY 4.0), as shipped in vega-datasets.
import { createReadStream, createWriteStream } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { Transform, type TransformCallback } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { parse } from 'csv-parse';

// The package's `exports` leave its data out, so the file is found by its path.
const CSV = join(__dirname, '../../node_modules/vega-datasets/data/zipcodes.csv');

interface Place {
  zip_code: string;
  latitude: string;
  longitude: string;
  city: string;
}

class AddPosition extends Transform {
  constructor() {
    super({ objectMode: true });
  }

  override _transform(place: Place, _encoding: BufferEncoding, done: TransformCallback): void {
    // The mistake to find: a formatter is costly to make, and this makes one for every row.
    const degrees = new Intl.NumberFormat('en-US', { style: 'unit', unit: 'degree', unitDisplay: 'narrow' });
    const position = [place.latitude, place.longitude].map((value) => degrees.format(Number(value))).join(' ');
    done(null, { zip: place.zip_code, city: place.city, position });
  }
}

class ToJsonLines extends Transform {
  rows = 0;
  #lines = '';

  constructor() {
    super({ writableObjectMode: true });
  }

  override _transform(row: object, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#lines += `${JSON.stringify(row)}\n`;
    if (++this.rows % 500 === 0) this._flush(done);
    else done();
  }

  override _flush(done: TransformCallback): void {
    const lines = this.#lines;
    this.#lines = '';
    done(null, lines);
  }
}

async function main(): Promise<void> {
  const toJsonLines = new ToJsonLines();
  await pipeline(
    createReadStream(CSV),
    parse({ columns: true }),
    new AddPosition(),
    toJsonLines,
    createGzip(),
    createWriteStream(process.argv[2] ?? devNull),
  );
  console.log(`Wrote ${toJsonLines.rows} rows`);
}

void main();
