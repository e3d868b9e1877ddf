import { type Benchmark, program } from './benchmark'

export default {
  title: 'A loop that polls a counter running at 80 MHz',
  firmware: () => program('timers.c', { flags: ['-DLOAD=poll_count'] }),
} satisfies Benchmark
