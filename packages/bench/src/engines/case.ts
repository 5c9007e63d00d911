/** What a family's `cases.ts` says of each of its cases. Size one for about a second in the slowest engine. */
export interface Case {
  readonly title: string;
  /** The speed-up over `@lancedb/lancedb` that we aim for. 1.5 unless given. */
  readonly target?: number;
  /** The speed-up over pylance that we aim for. 1 unless given. */
  readonly pylanceTarget?: number;
  /** The fixtures that it reads: functions of `bench_fixtures.py`, or of the family's own Python module. */
  readonly needs: readonly string[];
  /** A table of the fixtures, which is copied to `t.lance` in the job's scratch folder before each run. */
  readonly copies?: string;
  /** Its result is `t.lance` in the scratch folder, whose count of rows and sum of this column are the answer. */
  readonly writes?: string;
  /** Pennon is also timed once with `sync_writes` on. */
  readonly synced?: boolean;
  /** A process runs it only once. */
  readonly cold?: boolean;
  /** The most rounds that it is run for, where it cannot be made short. */
  readonly rounds?: number;
  /** How far the engines' answers may differ, where they are recalls. */
  readonly tolerance?: number;
  /** Any JSON, which every engine finds in its job. */
  readonly parameters?: unknown;
}

/** All that an engine's process is told. The Python engine gets the same, as JSON. */
export interface Job<Parameters = unknown> extends Pick<Case, 'copies'> {
  readonly family: string;
  readonly name: string;
  readonly engine: string;
  readonly cold: boolean;
  /** The folder of the fixtures. */
  readonly data: string;
  /** A folder that is emptied before each run. */
  readonly scratch: string;
  readonly s3?: { readonly root: string; readonly storage: Record<string, string> };
  readonly parameters: Parameters;
}

/**
 * The timed work. It gives a function that works out its answer, which is not timed. Where a child process did the
 * work, that function has the child's peak.
 */
export type Run = () => Promise<(() => unknown) & { readonly childPeakMiB?: number }>;

/** An engine's side of a family. Each function gets one run ready, untimed. A case that it has no way to do is absent. */
export type Side<Cases extends Record<string, Case>> = {
  readonly [Name in keyof Cases]?: (job: Job<Cases[Name]['parameters']>) => Promise<Run>;
};

export interface Measurement {
  readonly ms: number;
  /** Of the process's first run, where there were more. The figures below are of its second. */
  readonly firstMs?: number;
  /** When the run began and ended, in milliseconds since 1970. */
  readonly span: readonly [number, number];
  readonly answer: unknown;
  readonly peakMiB: number;
  readonly longestBlockMs?: number;
}
