import { type Benchmark, program } from './benchmark'

export default {
  title: 'FFT, biquad filters and orbits, with sinf and sqrtf',
  firmware: () => program('float.c', { runtime: 'newlib' }),
  portable: true,
} satisfies Benchmark
