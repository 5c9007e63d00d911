import { requireWritable } from '../commit/commit.js';
import { requireFlags } from '../commit/feature-flags.js';
import {
  isDetachedManifest,
  type ManifestName,
  parseManifestName,
  VERSIONS_FOLDER,
} from '../commit/manifest-directory.js';
import { decodeDetachedManifest, decodeManifestInSteps, encodeManifestFile } from '../commit/manifest-file.js';
import { BRANCHES_FOLDER } from '../commit/ref-names.js';
import { type Snapshot, timestampOf } from '../commit/snapshot.js';
import { inFile } from '../commit/table-files.js';
import { absentIfNotFound, type Version } from '../commit/version-log.js';
import { corrupt, PennonError } from '../errors.js';
import { runAhead } from '../exec/run-ahead.js';
import type { Yielder } from '../exec/yielding.js';
import type { TableContext } from '../handle/context.js';
import { joinPath } from '../store/object-store.js';
import { firstMissing, namesIn } from './file-usage.js';
import type { KeepReason, VacuumOptions } from './types.js';
import type { UpkeepRules } from './upkeep-rules.js';

const MANIFESTS_AT_ONCE = 16;
const BYTES_AT_ONCE = 256 << 10;
const MOST_IN_BATCH = { versions: 256, bytes: 1 << 20 };

export interface Retention {
  /** A version that was replaced after this time stays. */
  readonly sinceMs: number;
  /** This version and later ones stay. */
  readonly fromVersion: number;
}

/** The first half of a vacuum: removes the expired manifests, and learns which files the others need. */
export class VersionExpiry {
  /** What the remaining versions need, and what the removed ones did, as `namesIn` gives it. */
  readonly needed = new Set<string>();
  readonly released = new Set<string>();
  readonly kept = new Map<number, KeepReason>();
  readonly removed: number[] = [];
  manifestBytes = 0;
  readonly rules: UpkeepRules;
  readonly #context: TableContext;
  readonly #options: VacuumOptions;
  readonly #stored: ReadonlySet<string>;
  readonly #yielder: Yielder;
  #protected = new Map<number, KeepReason>();
  #protectedAtStart = new Map<number, KeepReason>();

  /** `stored` has the names of the table's files, as `namesIn` gives them. */
  constructor(context: TableContext, options: VacuumOptions, stored: ReadonlySet<string>, rules: UpkeepRules) {
    this.rules = rules;
    this.#stored = stored;
    this.#context = context;
    this.#options = options;
    this.#yielder = context.log.files.work.yielder(options.signal);
  }

  /** Oldest first, which a writer that lost track of its commit relies on. */
  async expire(names: readonly ManifestName[], { sinceMs, fromVersion }: Retention): Promise<void> {
    this.#protected = this.#protectedAtStart = await this.#readProtected();
    let batch: Version[] = [];
    let previous: Version | undefined;
    let versions = 0;
    for await (const next of this.#readAll(names)) {
      if (previous !== undefined) {
        const { version } = previous.snapshot;
        const [timeMs, nextTimeMs] = [previous, next].map(({ snapshot }) => timestampOf(snapshot).getTime());
        const isThinned = next.snapshot.version < fromVersion && this.rules.thins?.(timeMs, nextTimeMs);
        const retained = version >= fromVersion || (nextTimeMs > sinceMs && !isThinned);
        const reason = this.#protected.get(version) ?? (retained ? 'retained' : undefined);
        if (reason === undefined) batch.push(previous);
        else await this.#keepWhole(previous, reason);
      }
      const bytes = batch.reduce((sum, { entry }) => sum + entry.size, 0);
      if (batch.length >= MOST_IN_BATCH.versions || bytes >= MOST_IN_BATCH.bytes) {
        await this.#remove(batch);
        batch = [];
      }
      previous = next;
      this.#options.onProgress?.({ versions: ++versions, totalVersions: names.length });
    }
    if (previous !== undefined) await this.#keepWhole(previous, 'newest');
    await this.#remove(batch);
  }

  /** Takes in the tags, branches and versions that came meanwhile. A restore among them may need released files. */
  async catchUp(): Promise<void> {
    const { log } = this.#context;
    const late = [...(await this.#readProtected()).keys()].filter((version) => !this.#protectedAtStart.has(version));
    await this.#readBranches();
    await this.#readDetached();
    let newest = [...this.kept.keys()].reduce((highest, version) => Math.max(highest, version), 0);
    // If another vacuum takes the newest that was listed, there is a newer one still.
    for (let listed = Number.POSITIVE_INFINITY; newest < listed; ) {
      const names = (await log.manifests.list(this.#options)).filter(({ version }) => version > newest);
      listed = names.at(-1)?.version ?? newest;
      const before = newest;
      for await (const { snapshot } of this.#readAll(names)) {
        this.#keep(snapshot, 'retained');
        newest = snapshot.version;
      }
      if (newest === before) await log.latest(this.#options);
    }
    const lost = late.find((version) => !this.kept.has(version));
    if (lost === undefined) return;
    const message = `The vacuum of '${log.name}' removed no data files: version ${lost} was tagged as it went. Try again`;
    throw new PennonError('ConcurrentModification', message);
  }

  /** If a manifest has a damaged name, the file that it meant looks unneeded. Only the missing one gives that away. */
  async requireWhole({ snapshot, entry }: Version): Promise<void> {
    const { log } = this.#context;
    const missing = firstMissing(snapshot, this.#stored);
    if (missing === undefined || !(await log.stillHas(entry))) return;
    const fault = `Version ${snapshot.version} of '${log.name}' needs ${missing}, which is not there`;
    throw corrupt(`${fault}. The vacuum removed no data files, and will not while it has to keep that version`);
  }

  async #keepWhole(version: Version, reason: KeepReason): Promise<void> {
    await this.requireWhole(version);
    this.#keep(version.snapshot, reason);
  }

  #keep(snapshot: Snapshot, reason: KeepReason): void {
    this.kept.set(snapshot.version, reason);
    for (const name of namesIn(snapshot)) this.needed.add(name);
  }

  /** Keeps those that were tagged since they were chosen: a catalog that manages versions may refuse to take one back. */
  async #stillExpired(chosen: readonly Version[]): Promise<Version[]> {
    const reasons = await this.#readProtected();
    const expired: Version[] = [];
    for (const version of chosen) {
      const reason = reasons.get(version.snapshot.version);
      if (reason === undefined) expired.push(version);
      else this.#keep(version.snapshot, reason);
    }
    return expired;
  }

  async #remove(chosen: readonly Version[]): Promise<void> {
    if (chosen.length === 0) return;
    const { manifests } = this.#context.log;
    const batch = await this.#stillExpired(chosen);
    if (!this.#options.dryRun) {
      const entries = batch.map(({ entry }) => entry);
      await this.rules.deletes(entries, (part) => manifests.remove(part));
      this.#protected = await this.#readProtected();
    }
    for (const { snapshot, entry } of batch) {
      const reason = this.#protected.get(snapshot.version);
      if (reason !== undefined) {
        // It was tagged just now, and whoever did so may have been told that it worked.
        await manifests.publish(entry, encodeManifestFile(snapshot));
        this.#keep(snapshot, reason);
        continue;
      }
      this.removed.push(snapshot.version);
      this.manifestBytes += entry.size;
      for (const name of namesIn(snapshot)) this.released.add(name);
      await this.#yielder.step();
    }
  }

  /** Passes over those that another vacuum has removed. */
  async *#readAll(names: readonly ManifestName[]): AsyncGenerator<Version> {
    const { log } = this.#context;
    let size = BYTES_AT_ONCE;
    const read = async ({ version, naming }: ManifestName): Promise<Version | undefined> => {
      const entry = await log.manifests.find(version, naming, { signal: this.#options.signal });
      size = entry?.size ?? size;
      const snapshot = entry && (await log.read(entry).catch(absentIfNotFound));
      return entry && snapshot && { entry, snapshot };
    };
    // A local disk answers them all in one turn of the event loop, in which they are then all decoded.
    const hasRoom = ({ length }: readonly ManifestName[]): boolean =>
      length < MANIFESTS_AT_ONCE && (log.files.root.store.remote || length * size < BYTES_AT_ONCE);
    for await (const version of runAhead(names, read, hasRoom)) {
      await this.#yielder.step();
      if (version === undefined) continue;
      // An unknown feature may name files in ways that we cannot see.
      requireWritable(version.snapshot);
      yield version;
    }
  }

  #readProtected(): Promise<Map<number, KeepReason>> {
    return this.#context.refs.versionsHeld(this.#context.branch);
  }

  /** Lance can commit a version outside the history. It stays until its manifest is deleted, and so do its files. */
  async #readDetached(): Promise<void> {
    const { files } = this.#context.log;
    const { store, path: root } = files.root;
    const listing = await store.listFolder(joinPath(root, VERSIONS_FOLDER), { signal: this.#options.signal });
    for (const name of listing.files.filter(isDetachedManifest)) {
      const location = files.at(VERSIONS_FOLDER, name);
      const stored = await store.get(location.path).catch(absentIfNotFound);
      if (stored === undefined) continue;
      try {
        const manifest = decodeDetachedManifest(stored.bytes);
        requireFlags(manifest.writerFlags, 'write');
        for (const needed of namesIn({ ...manifest, manifest })) this.needed.add(needed);
      } catch (error) {
        throw inFile(location, error);
      }
      await this.#yielder.step();
    }
  }

  /** Branches share their ancestors' files. They are found by folder, since a new one has that before it has a name. */
  async #readBranches(): Promise<void> {
    const { log, main } = this.#context;
    const { store, path: root } = (main?.log ?? log).files.root;
    const own = joinPath(log.files.root.path, VERSIONS_FOLDER);
    for await (const { path } of store.list(joinPath(root, BRANCHES_FOLDER), { signal: this.#options.signal })) {
      const [folder, file] = path.split('/').slice(-2);
      const name = folder === VERSIONS_FOLDER && path !== joinPath(own, file) ? parseManifestName(file) : undefined;
      const stored = name && (await store.get(path).catch(absentIfNotFound));
      if (name === undefined || stored === undefined) continue;
      try {
        const snapshot = await decodeManifestInSteps(stored.bytes, name.naming, this.#yielder);
        requireWritable(snapshot);
        for (const needed of namesIn(snapshot)) this.needed.add(needed);
      } catch (error) {
        throw inFile({ store, path }, error);
      }
    }
  }
}
