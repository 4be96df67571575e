// Ordinary classes. Take the decorators away, and they do the same work.
import { appendFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { type InstanceOptions, InstrumentedSink, Latency, type Sink, Throughput } from 'sinkmeter';

export interface ZipCode {
  zip: string;
  latitude: number;
  longitude: number;
  city: string;
  state: string;
  county: string;
}

export interface Place extends ZipCode {
  nearestHub: string;
  hubDistanceKm: number;
}

const HUBS = [
  { name: 'New York', latitude: 40.71, longitude: -74.01 },
  { name: 'Atlanta', latitude: 33.75, longitude: -84.39 },
  { name: 'Chicago', latitude: 41.88, longitude: -87.63 },
  { name: 'Dallas', latitude: 32.78, longitude: -96.8 },
  { name: 'Denver', latitude: 39.74, longitude: -104.99 },
  { name: 'Los Angeles', latitude: 34.05, longitude: -118.24 },
  { name: 'Seattle', latitude: 47.61, longitude: -122.33 },
];
const EARTH_RADIUS_KM = 6371;
const ROUND_TRIP_MS = 50;
const ROWS_IN_A_WRITE = 1000;

const ROWS = { itemsName: 'rows', timeUnit: 'auto' } as const;
const BATCHES = { ...ROWS, count: (batch: unknown[]) => batch.length };

/** Turns one line of CSV into a row. Each call is short, but it holds the thread, so no two can overlap. */
export class Parser {
  @Throughput({ ...ROWS, action: 'Parsed', metricsLabel: 'parse' })
  @Latency()
  parse(line: string): ZipCode {
    const [zip, latitude, longitude, city, state, county] = parse(line)[0];
    return { zip, latitude: Number(latitude), longitude: Number(longitude), city, state, county };
  }
}

/** Stands in for a remote service that finds the nearest hub. Each call is slow, but many can wait at once. */
export class HubService {
  @Throughput({ ...BATCHES, action: 'Enriched', metricsLabel: 'enrich' })
  @Latency()
  async lookUp(rows: ZipCode[]): Promise<Place[]> {
    await sleep(ROUND_TRIP_MS);
    return rows.map((row) => {
      const distances = HUBS.map((hub) => distanceKm(row, hub));
      const hubDistanceKm = Math.min(...distances);
      return { ...row, nearestHub: HUBS[distances.indexOf(hubDistanceKm)].name, hubDistanceKm };
    });
  }
}

/** Collects rows, and appends them to a file in batches, as gzipped NDJSON. Gzip members in a row read as one file. */
export class GzipWriter extends InstrumentedSink {
  readonly #waiting: Place[] = [];

  constructor(
    private readonly path: string,
    options?: InstanceOptions,
  ) {
    super(options);
  }

  @Throughput({ ...BATCHES, action: 'Stored', finishedBy: 'write' })
  @Latency() // from here until the row is in the file
  async add(places: Place[]): Promise<void> {
    if (this.#waiting.push(...places) >= ROWS_IN_A_WRITE) await this.write(this.#waiting.splice(0, ROWS_IN_A_WRITE));
  }

  @Throughput({ ...BATCHES, action: 'Wrote', metricsLabel: 'write' })
  @Latency()
  async write(places: Place[]): Promise<void> {
    const ndjson = places.map((place) => `${JSON.stringify(place)}\n`).join('');
    await appendFile(this.path, await promisify(gzip)(ndjson));
  }

  override async close(): Promise<void> {
    await this.write(this.#waiting.splice(0));
  }
}

/** Takes a batch of lines through the three steps. */
@Throughput({ ...BATCHES, action: 'Imported' })
@Latency()
export class Importer implements Sink<string[]> {
  constructor(
    private readonly parser: Parser,
    private readonly hubs: HubService,
    private readonly writer: GzipWriter,
  ) {}

  async send(lines: string[]): Promise<void> {
    const rows = lines.map((line) => this.parser.parse(line));
    await this.writer.add(await this.hubs.lookUp(rows));
  }
}

function distanceKm(from: ZipCode, to: (typeof HUBS)[number]): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude));
  const half = haversine(to.latitude - from.latitude) + narrowing * haversine(to.longitude - from.longitude);
  return Math.round(2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(half)));
}
