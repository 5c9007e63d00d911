import fc from 'fast-check';

const AWKWARD = ["'", '"', '`', '\\', '\0', '\ud800', '\n', '-', '1e999', '9'.repeat(400), '__proto__', 'constructor'];

/** One of the texts, with up to three of its words or signs dropped, replaced or joined by others. */
export function mutatedTexts(texts) {
  const split = texts.map((text) => text.match(/\w+|\W/g));
  const words = fc.array(fc.constantFrom(...new Set([...split.flat(), ...AWKWARD])), { maxLength: 2 });
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), words), { minLength: 1, maxLength: 3 });
  return fc.noBias(fc.tuple(fc.constantFrom(...split), edits)).map(([original, changes]) => {
    const pieces = [...original];
    for (const [at, removed, added] of changes) pieces.splice(at % pieces.length, removed, ...added);
    return pieces.join('');
  });
}
