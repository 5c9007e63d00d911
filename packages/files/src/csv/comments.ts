/** `#ff0000,red` is a row, so a line that starts with `#` is a comment only if it has not the fields of one. */
export function isComment(cells: readonly string[], width: number): boolean {
  return width > 1 && cells.length !== width && isMarked(cells);
}

/** `#` alone is the name of a column of numbers. */
export function isMarked(cells: readonly string[]): boolean {
  return cells[0].startsWith('#') && !(cells[0] === '#' && cells.length > 1);
}
