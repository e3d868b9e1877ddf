import { type Benchmark, program } from './benchmark'

export default {
  title: 'The same loop beside a 40 MHz PWM that nobody listens to',
  firmware: () => program('timers.c', { flags: ['-DLOAD=compute_beside_pwm'] }),
} satisfies Benchmark
