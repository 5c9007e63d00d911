/** The code that a task of another package brings. */
export interface TaskBundle {
  readonly id: number;
  readonly text: string;
}

const LOADED = new WeakMap<() => Promise<string>, TaskBundle>();
let count = 0;

export async function loadBundle(load: () => Promise<string>): Promise<TaskBundle> {
  const known = LOADED.get(load);
  if (known) return known;
  const text = await load();
  const bundle = LOADED.get(load) ?? { id: count++, text };
  LOADED.set(load, bundle);
  return bundle;
}
