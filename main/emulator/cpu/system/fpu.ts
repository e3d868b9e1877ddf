import { Peripheral } from '../../kernel/peripheral'
import { field, flag } from '../../kernel/register'
import type { Cpu } from '../cpu'
import { BUS_FAULT, Fault, HARD_FAULT, MEM_MANAGE } from '../fault'
import { renamed, storeFloatContext } from '../frames'
import { FP_READY, FPSCR } from '../layout'

/** Access to the FPU, and its context across exceptions (PM0214 4.6). */
export class Fpu extends Peripheral<Cpu> {
  readonly fpccr = this.register(
    'FPCCR',
    0x00,
    {
      LSPACT: flag(0),
      USER: flag(1),
      THREAD: flag(3),
      HFRDY: flag(4),
      MMRDY: flag(5),
      BFRDY: flag(6),
      MONRDY: flag(8),
      LSPEN: flag(30, { reset: 1 }),
      ASPEN: flag(31, { reset: 1 }),
    },
    {
      afterWrite: () => {
        this.ports.s[FP_READY] = 0
        this.ports.time.interrupt()
      },
    },
  )
  private readonly fpcar = this.register('FPCAR', 0x04, { ADDRESS: field(3, 29) })
  private readonly fpdscr = this.register('FPDSCR', 0x08, {
    RMode: field(22, 2),
    FZ: flag(24),
    DN: flag(25),
    AHP: flag(26),
  })

  constructor(cpu: Cpu) {
    super(cpu.context, 'FPU', cpu)
    this.register('MVFR0', 0x0c, { MVFR0: field(0, 32, { access: 'r', reset: 0x1011_0021 }) })
    this.register('MVFR1', 0x10, { MVFR1: field(0, 32, { access: 'r', reset: 0x1100_0011 }) })
  }

  get accessible(): boolean {
    const access = this.ports.scb.cpacr.CP10
    return access === 3 || (access === 1 && this.ports.privileged)
  }

  /** ExecuteFPCheck, before a float instruction while FP_READY is 0. */
  prepare(): void {
    const cpu = this.ports
    if (!this.accessible) throw new Fault('NOCP')
    if (this.fpccr.LSPACT) this.preserve()
    if (this.fpccr.ASPEN && !cpu.fpca) {
      cpu.s[FPSCR] = this.fpdscr.value
      cpu.fpca = true
    }
    cpu.s[FP_READY] = 1
  }

  /** Lazy stacking: room is left at `address`, and filled only if the handler uses the FPU. */
  defer(address: number): void {
    const { fpccr, ports: cpu } = this
    this.fpcar.value = address & ~7
    fpccr.LSPACT = true
    fpccr.USER = !cpu.privileged
    fpccr.THREAD = cpu.exception === 0
    fpccr.HFRDY = cpu.exceptions.preempts(HARD_FAULT)
    fpccr.MMRDY = cpu.exceptions.preempts(MEM_MANAGE)
    fpccr.BFRDY = cpu.exceptions.preempts(BUS_FAULT)
  }

  private preserve(): void {
    try {
      storeFloatContext(this.ports, this.fpcar.value, this.fpccr.USER)
    } catch (thrown) {
      throw renamed(thrown, 'MLSPERR', 'LSPERR')
    }
    this.fpccr.LSPACT = false
  }
}
