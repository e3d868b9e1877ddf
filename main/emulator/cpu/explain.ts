import { type Explanation, hex } from '../kernel/findings'
import type { Cpu } from './cpu'
import { CAUSES, type Fault, HARD_FAULT, USAGE_FAULT } from './fault'
import { LR, SP } from './layout'

const FIXES: Partial<Record<Fault['cause'], string>> = {
  NOCP: 'Give access to CP10 and CP11 in SCB_CPACR before the first float instruction.',
  UNDEFINSTR: 'Build for -mcpu=cortex-m4 -mfpu=fpv4-sp-d16, and check for a jump into data.',
  INVSTATE: 'Check function pointers, the vector table, and the stack for an overwritten return address.',
  IBUSERR: 'Check function pointers, and the stack for an overwritten return address.',
  STKERR: 'The stack has overflowed, or its pointer was never in RAM.',
  PRECISERR: 'Check the pointer: nothing answers at that address, or not to unprivileged code.',
}

/** A fetch that fails is at an address that says little, so name the caller too. */
function describe(cpu: Cpu, fault: Fault | null): Pick<Explanation, 'message' | 'fix'> {
  const { context, s } = cpu
  const site = context.siteOf(cpu.pc)
  const known = context.functionIndexAt(cpu.pc) >= 0
  const caller = context.functionIndexAt((s[LR] & ~1) >>> 0)
  const from = !known && caller >= 0 ? `, with LR in ${context.functions[caller].name}` : ''
  const where = known ? `in ${site.function} at ${hex(site.pc)}` : `at ${hex(site.pc)}${from}`
  if (!fault) return { message: `${where}: SVC ran where its priority could not preempt (HFSR.FORCED)` }
  const { exception, meaning } = CAUSES[fault.cause]
  const address = fault.address === null ? '' : `, address ${cpu.ports.bus.nameOf(fault.address >>> 0)}`
  const bit = `${exception === HARD_FAULT ? 'HFSR' : 'CFSR'}.${fault.cause}`
  return { message: `${where}: ${meaning} (${bit}${address})`, fix: FIXES[fault.cause] }
}

export function explainFault(cpu: Cpu, taken: number, fault: Fault | null): void {
  const hard = taken === HARD_FAULT
  cpu.time.sync()
  cpu.context.raise(hard ? 'hard-fault' : 'fault', `${fault?.cause ?? 'SVC'} ${hex(cpu.pc)}`, () => {
    const { message, fix } = describe(cpu, fault)
    return { severity: hard ? 'error' : 'warning', message: `${cpu.ports.exceptionName(taken)} ${message}.`, fix }
  })
}

export function explainLockup(cpu: Cpu, fault: Fault | null): void {
  cpu.time.sync()
  cpu.context.raise('lockup', 'core', () => {
    const { message, fix } = describe(cpu, fault)
    const state = cpu.exception === 0 ? 'under FAULTMASK' : `inside ${cpu.ports.exceptionName(cpu.exception)}`
    const erased = cpu.pc === 0xffff_fffe
    return {
      severity: 'error',
      message: `The core locked up: a fault ${state}, ${message}. SP is ${hex(cpu.s[SP])}.`,
      fix: erased ? 'The vector table is erased flash. Link the firmware at 0x08000000, or add its bootloader.' : fix,
    }
  })
}

/** `while (1);` is how firmware idles, so it is a finding only where it also shuts interrupts out. */
export function explainEndlessLoop(cpu: Cpu): void {
  const { exception, primask, faultmask, ports } = cpu
  const afterFault = exception >= HARD_FAULT && exception <= USAGE_FAULT
  const loop = exception === 0 ? primask || faultmask : !afterFault
  if (!loop || cpu.endlessLoop === cpu.pc) return
  cpu.endlessLoop = cpu.pc
  cpu.time.sync()
  cpu.context.raise('endless-loop', hex(cpu.pc), (site) =>
    exception === 0
      ? {
          severity: 'warning',
          message: `${site.function} loops for ever with interrupts disabled; LR is in ${cpu.context.siteOf((cpu.s[LR] & ~1) >>> 0).function}.`,
          fix: 'If this is an error handler, look at the call that failed.',
        }
      : {
          severity: 'warning',
          message: `${site.function} loops for ever in the handler of ${ports.exceptionName(exception)}.`,
          fix: 'If this is the default handler, the interrupt is enabled but its handler is missing or misspelt.',
        },
  )
}
