/** A vector of letter counts, so that texts with the same words are near. */
export function embed(text) {
  const counts = Array(26).fill(0);
  for (const letter of text.toLowerCase().replace(/[^a-z]/g, '')) counts[letter.charCodeAt(0) - 97]++;
  return counts.map((count) => count / Math.hypot(...counts));
}

export const TEXTS = [
  'Quick brown foxes jump',
  'Lazy dogs sleep all day',
  'Zebras graze at dawn',
  'Mountains under snow',
];
