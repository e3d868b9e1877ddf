export const NMI = 2
export const HARD_FAULT = 3
export const MEM_MANAGE = 4
export const BUS_FAULT = 5
export const USAGE_FAULT = 6
export const SV_CALL = 11
export const DEBUG_MONITOR = 12
export const PEND_SV = 14
export const SYS_TICK = 15
export const FIRST_IRQ = 16
/** The STM32L476 has 82 interrupts. */
export const EXCEPTIONS = FIRST_IRQ + 82

/** Each cause of a fault, by the name of its bit in CFSR or, for a HardFault, in HFSR. */
export const CAUSES = {
  IACCVIOL: { exception: MEM_MANAGE, bit: 0, meaning: 'code was fetched from an address that may not be executed' },
  DACCVIOL: { exception: MEM_MANAGE, bit: 1, meaning: 'the MPU denied an access' },
  MUNSTKERR: { exception: MEM_MANAGE, bit: 3, meaning: 'the MPU denied unstacking on return from an exception' },
  MSTKERR: { exception: MEM_MANAGE, bit: 4, meaning: 'the MPU denied stacking on entry to an exception' },
  MLSPERR: { exception: MEM_MANAGE, bit: 5, meaning: 'the MPU denied lazy stacking of the FPU' },
  IBUSERR: { exception: BUS_FAULT, bit: 8, meaning: 'code was fetched from an address with no memory' },
  PRECISERR: { exception: BUS_FAULT, bit: 9, meaning: 'an access got a bus error' },
  UNSTKERR: { exception: BUS_FAULT, bit: 11, meaning: 'the stack was outside memory on return from an exception' },
  STKERR: { exception: BUS_FAULT, bit: 12, meaning: 'the stack was outside memory on entry to an exception' },
  LSPERR: { exception: BUS_FAULT, bit: 13, meaning: 'the stack was outside memory for lazy stacking of the FPU' },
  UNDEFINSTR: { exception: USAGE_FAULT, bit: 16, meaning: 'the instruction is undefined on a Cortex-M4F' },
  INVSTATE: { exception: USAGE_FAULT, bit: 17, meaning: 'a branch or vector had bit 0 clear, as a null pointer has' },
  INVPC: { exception: USAGE_FAULT, bit: 18, meaning: 'an exception returned with an invalid EXC_RETURN or frame' },
  NOCP: { exception: USAGE_FAULT, bit: 19, meaning: 'a coprocessor instruction ran without access in SCB_CPACR' },
  UNALIGNED: { exception: USAGE_FAULT, bit: 24, meaning: 'an access was not aligned' },
  DIVBYZERO: { exception: USAGE_FAULT, bit: 25, meaning: 'an integer was divided by zero' },
  VECTTBL: { exception: HARD_FAULT, bit: 1, meaning: 'the vector table could not be read' },
  DEBUGEVT: { exception: HARD_FAULT, bit: 31, meaning: 'a BKPT instruction ran with no debugger' },
} as const

/** Thrown to abandon an instruction. Not an Error: firmware may cause millions, and stacks are slow. */
export class Fault {
  constructor(
    readonly cause: keyof typeof CAUSES,
    readonly address: number | null = null,
  ) {}
}

/** For `catch`: anything but a fault of the firmware is a bug of ours, and goes on up. */
export function asFault(thrown: unknown): Fault {
  if (thrown instanceof Fault) return thrown
  throw thrown
}
