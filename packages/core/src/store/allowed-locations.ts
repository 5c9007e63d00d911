import { inContext, PennonError } from '../errors.js';
import { fileAt, linksUnder, placesOf, realPathOf } from './disk-paths.js';
import { type Locator, parseLocation, type StoreLocation, schemeOf } from './location.js';
import { BUILT_IN_STORES, providerIn } from './providers.js';

/** It names only what is allowed, since the location that was refused may be someone else's. */
export class OutsideAllowedLocations extends PennonError {
  constructor(allowed: readonly string[]) {
    super('PermissionDenied', `The location is outside this catalog's allowed_locations: ${allowed.join(', ')}`);
  }
}

/** Some folders, and all that is under them. On a disk, a path counts only if its symbolic links lead inside too. */
export class AllowedLocations {
  readonly #given: readonly StoreLocation[];
  /** Where those led at the start, so that swapping one for a link later widens nothing. */
  readonly #real: readonly StoreLocation[];

  constructor(
    private readonly folders: readonly string[],
    private readonly providers: readonly Locator[],
  ) {
    try {
      this.#given = folders.map((folder) => parseLocation(folder, providers));
    } catch (error) {
      throw inContext('allowed_locations', error);
    }
    this.#real = this.#given.map((folder) => {
      const real = folder.kind === 'local' && realPathOf(fileAt(folder.path));
      return real ? parseLocation(real) : folder;
    });
  }

  /** For a catalog that is not open yet. Where `stores` names modules, their schemes are taken to have plain URIs. */
  static before(folders: readonly string[], stores: unknown): AllowedLocations {
    const own = [stores ?? []].flat().map(providerIn);
    const providers = [...BUILT_IN_STORES, ...own.filter((provider) => provider !== undefined)];
    const unloaded = own.includes(undefined) ? folders.map(schemeOf) : [];
    return new AllowedLocations(folders, [...providers, ...unloaded.map((name) => ({ name, schemes: [name] }))]);
  }

  check(location: string): void {
    const place = parseLocation(location, this.providers);
    if (!isUnder(this.#given, place) && !isUnder(this.#real, place)) throw this.refusal();
    if (place.kind === 'local') this.checkFile(fileAt(place.path));
  }

  /** `file` is a path as the system takes it, never a URI. */
  checkFile(file: string): void {
    const { path, target, entry } = placesOf(file);
    if (!this.#holds(target)) throw this.refusal();
    // A link that leads inside may itself lie outside, where a write would replace it and a delete remove it.
    if (entry === target || this.#holds(entry)) return;
    if (!this.#given.some((given) => contains(given, parseLocation(path)) && contains(parseLocation(path), given)))
      throw this.refusal();
  }

  /** Checks every link under a folder, for work that must not stop halfway. */
  async checkContents(location: string): Promise<void> {
    const { kind, path } = parseLocation(location, this.providers);
    // What cannot be listed here fails, with its cause, in the work itself.
    if (kind === 'local') for await (const link of linksUnder(fileAt(path))) this.checkFile(link);
  }

  overlaps(other: AllowedLocations): boolean {
    const reaches = (from: AllowedLocations, to: AllowedLocations): boolean =>
      from.#real.some((folder) => isUnder(to.#real, folder));
    return reaches(this, other) || reaches(other, this);
  }

  refusal(): OutsideAllowedLocations {
    return new OutsideAllowedLocations(this.folders);
  }

  #holds(realPath: string | undefined): boolean {
    return realPath !== undefined && isUnder(this.#real, parseLocation(realPath));
  }
}

function isUnder(folders: readonly StoreLocation[], place: StoreLocation): boolean {
  return folders.some((folder) => contains(folder, place));
}

function contains(folder: StoreLocation, { kind, authority, path }: StoreLocation): boolean {
  const sameStore = folder.kind === kind && folder.authority === authority;
  return sameStore && (folder.path === '' || `${path}/`.startsWith(`${folder.path}/`));
}
