import { noDisk } from '../platform/host.web.js';

function refuse(): never {
  throw noDisk();
}

export { refuse as fileAt, refuse as linksUnder, refuse as placesOf, refuse as realPathOf };
