// Run by tsc.
import { readFileSync } from 'node:fs';

interface Place {
  zip: string;
  city: string;
}

class Directory {
  readonly places: Place[] = [];

  add(place: Place): void {
    if (this.places.some(({ city }) => city === place.city)) return; // free:
    this.places.push(place);
  }
}

const directory = new Directory();
for (const line of readFileSync(process.env.ZIPCODES as string, 'utf8').split('\n', 20_000)) {
  const [zip, , , city] = line.split(',');
  directory.add({ zip, city });
}
console.log(JSON.stringify(directory.places).length); // free:
