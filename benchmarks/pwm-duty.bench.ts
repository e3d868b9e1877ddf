import { type Benchmark, program } from './benchmark'

export default {
  title: 'A 100 kHz PWM whose interrupt changes the duty in every period',
  firmware: () => program('timers.c', { flags: ['-DLOAD=change_duty'] }),
} satisfies Benchmark
