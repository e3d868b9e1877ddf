import { setFlagsFromString } from 'node:v8'

/**
 * V8 optimises a WebAssembly function after some microseconds in it, which takes it a tenth of a second for a large region.
 * Most regions are replaced or left before that pays, so this makes it wait for about three million instructions.
 */
export function optimiseOnlyHotRegions(): void {
  setFlagsFromString('--wasm-tiering-budget=100000000')
}
