import type { Samples } from '../../emulator/kernel/analog/table'

/** Noise repeats after this many values, which lets it be searched and filtered like any other table. */
const LENGTH = 2 ** 20
/** The tails are cut at this many standard deviations, so that it has limits. */
export const NOISE_CREST = 4

/** Gaussian values of mean 0 and deviation 1: a Weyl sequence through MurmurHash3's finaliser, and Box-Muller. */
export function noiseSamples(seed: number): Samples {
  let state = mix(seed)
  const uniform = (): number => (mix((state = (state + 0x9e3779b9) | 0)) + 0.5) / 2 ** 32
  const values = new Float32Array(LENGTH)
  for (let i = 0; i < LENGTH; i++) {
    const value = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform())
    values[i] = Math.min(Math.max(value, -NOISE_CREST), NOISE_CREST)
  }
  return { values, stepped: true, lap: LENGTH }
}

function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b)
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35)
  return (second ^ (second >>> 16)) >>> 0
}
