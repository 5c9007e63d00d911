// What confinement needs to know of a disk.
export { fileAt } from './local/local-store.js';
export { linksUnder, placesOf, realPathOf } from './local/real-path.js';
