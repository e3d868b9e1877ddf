import { type Benchmark, program } from './benchmark'

export default {
  title: 'CRC, sieve, matrices, lists and a state machine',
  firmware: () => program('integer.c'),
  portable: true,
} satisfies Benchmark
