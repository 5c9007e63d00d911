// The text tasks that a child process can run. It loads them, and with them core, only when it is given one.

import { NAME_BLOB_FACTS } from './plan/blob-facts.js';
import { FIND_MENTIONS } from './plan/mentions.js';
import { NARROW } from './plan/narrow.js';
import { FIND_QUOTED_COLUMN } from './plan/quoted-columns.js';
import { FIND_ROUTINE_CALLS } from './plan/routines.js';
import { FIND_MATCHES } from './plan/text-matches.js';
import { OVER_VIEWS } from './plan/views/task.js';
import { runTask, type TextRequest, type TextTask } from './sandbox/text-work.js';
import { INSPECT_INSERT, INSPECT_PICKS } from './statements/inspect.js';
import { OUTLINE_SCRIPT } from './syntax/outline.js';
import type { QueryText } from './syntax/query-text.js';
import { DESCRIBE, TRANSLATE } from './translate/task.js';

const TASKS: readonly TextTask<never, unknown>[] = [
  OUTLINE_SCRIPT,
  FIND_MENTIONS,
  FIND_MATCHES,
  FIND_ROUTINE_CALLS,
  NAME_BLOB_FACTS,
  NARROW,
  DESCRIBE,
  TRANSLATE,
  INSPECT_INSERT,
  INSPECT_PICKS,
  FIND_QUOTED_COLUMN,
  OVER_VIEWS,
];

/** The tasks of one query come one after another, and so can share its tree. */
let lastText: QueryText | undefined;

export function runTextTask({ name, input }: TextRequest): unknown {
  const { text } = input as { text?: QueryText };
  if (text?.sql !== lastText?.sql) lastText = text;
  return runTask(TASKS.find((task) => task.name === name) as TextTask<unknown, unknown>, {
    ...(input as object),
    text: lastText,
  });
}

export function forgetText(): void {
  lastText = undefined;
}
