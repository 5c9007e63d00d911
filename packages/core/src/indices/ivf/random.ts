/** From 0 up to 1, by the minimal standard generator. */
export function randomNumbers(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = seed * 123_456_789;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}
