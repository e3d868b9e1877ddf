import { type Benchmark, program } from './benchmark'

export default {
  title: 'qsort, snprintf, strtol and malloc from newlib',
  firmware: () => program('library.c', { runtime: 'newlib' }),
  portable: true,
} satisfies Benchmark
