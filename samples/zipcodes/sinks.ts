// Ordinary sinks. Take the decorators away, and they do the same work.
import { appendFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { Latency, type Sink, Throughput } from 'sinkmeter';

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
const ROWS_IN_A_BATCH = 1000;

/** Turns one line of CSV into a row. */
@Throughput({ action: 'Parsed', itemsName: 'rows', metricsLabel: 'parse' })
@Latency()
export class Parser {
  constructor(private readonly next: Sink<ZipCode>) {}

  async send(line: string): Promise<void> {
    const [zip, latitude, longitude, city, state, county] = parse(line)[0];
    await this.next.send({ zip, latitude: Number(latitude), longitude: Number(longitude), city, state, county });
  }
}

/** Adds the nearest hub to each row, and passes the rows on in batches. */
@Throughput({ action: 'Enriched', itemsName: 'rows', metricsLabel: 'enrich' })
@Latency()
export class Enricher {
  private batch: Place[] = [];

  constructor(private readonly writer: GzipWriter) {}

  async send(row: ZipCode): Promise<void> {
    const distances = HUBS.map((hub) => distanceKm(row, hub));
    const hubDistanceKm = Math.min(...distances);
    this.batch.push({ ...row, nearestHub: HUBS[distances.indexOf(hubDistanceKm)].name, hubDistanceKm });
    if (this.batch.length === ROWS_IN_A_BATCH) await this.writer.sendBatch(this.batch.splice(0));
  }

  async close(): Promise<void> {
    if (this.batch.length > 0) await this.writer.sendBatch(this.batch.splice(0));
  }
}

/** Appends each batch to a file as gzipped NDJSON. Gzip members in a row read as one file. */
@Throughput({ action: 'Wrote', itemsName: 'rows', metricsLabel: 'write', count: (places: Place[]) => places.length })
@Latency()
export class GzipWriter {
  constructor(private readonly path: string) {}

  async sendBatch(places: Place[]): Promise<void> {
    const ndjson = places.map((place) => `${JSON.stringify(place)}\n`).join('');
    await appendFile(this.path, await promisify(gzip)(ndjson));
  }
}

function distanceKm(from: ZipCode, to: (typeof HUBS)[number]): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude));
  const half = haversine(to.latitude - from.latitude) + narrowing * haversine(to.longitude - from.longitude);
  return Math.round(2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(half)));
}
