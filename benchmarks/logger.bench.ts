import { type Benchmark, program } from './benchmark'

export default {
  title: 'a day of a logger that wakes from Stop 2 every 10 s and starts its PLL',
  firmware: () => program('logger.c'),
  options: ['--for', '1d'],
} satisfies Benchmark
