import { type Benchmark, program } from './benchmark'

export default {
  title: 'A loop of arithmetic, to compare with pwm-on',
  firmware: () => program('timers.c', { flags: ['-DLOAD=compute'] }),
} satisfies Benchmark
