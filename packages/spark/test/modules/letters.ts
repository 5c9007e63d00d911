export const countOf = (text: string, letter: string): number => text.split(letter).length - 1;
