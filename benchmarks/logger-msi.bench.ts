import { type Benchmark, program } from './benchmark'

export default {
  title: 'a day of the same logger, working on the MSI that it wakes with',
  firmware: () => program('logger.c', { flags: ['-DSTAY_ON_MSI'] }),
  options: ['--for', '1d'],
} satisfies Benchmark
