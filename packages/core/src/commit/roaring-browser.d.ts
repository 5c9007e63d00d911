// The package declares types for its main entry alone.
declare module 'roaring-wasm/browser' {
  export * from 'roaring-wasm';
}
