import type { Engine, FlashTiming } from '../../../main/emulator/cpu/ports'
import { fromSeconds, periodOf } from '../../../main/emulator/kernel/time'
import { exceptionName } from '../../../main/emulator/wiring/interrupts'
import { parseFirmware } from '../../../main/firmware/parse'
import { Bus, Context, Core, World } from './bundled'

export const ENGINES: Engine[] = ['interpreter', 'jit']
export const HERTZ = 80e6
/** How hot code must be to get compiled: so low that short programs test the compiler too. */
const EAGER = 6

export interface MachineOptions {
  /** No wait states by default. */
  readonly timing?: FlashTiming
}

/** A core at 80 MHz with the chip's memories and nothing else. */
export class Machine {
  readonly world = new World()
  readonly bus: InstanceType<typeof Bus>
  readonly core: InstanceType<typeof Core>
  private readonly printed: Uint8Array[] = []

  constructor(elf: Buffer, engine: Engine, { timing }: MachineOptions = {}) {
    const context = new Context(this.world)
    const bus = (this.bus = new Bus(context))
    const flash = bus.addArea('flash', 'flash', 0x0800_0000, 1024 * 1024)
    const clock = this.world.clocks.oscillator('clock')
    const sysTickReference = this.world.clocks.derived('reference')
    this.core = new Core(context, {
      bus,
      flash,
      sram1: bus.addArea('sram1', 'ram', 0x2000_0000, 96 * 1024),
      sram2: bus.addArea('sram2', 'ram', 0x1000_0000, 32 * 1024),
      clock,
      sysTickReference,
      engine,
      print: (bytes) => this.printed.push(bytes.slice()),
      exceptionName,
      requestReset: () => {},
      sleep: () => {},
      sleepSkipped: () => {},
      wake: () => this.core.resume(),
    })
    const { segments, functions } = parseFirmware(elf, 'program.elf')
    for (const { address, data } of segments) bus.fill(flash, address - flash.base, data)
    bus.remap(flash)
    clock.set(periodOf(HERTZ))
    sysTickReference.connect(clock, 8)
    this.core.setFunctions(functions)
    if (this.core.jit) this.core.jit.threshold = EAGER
    if (timing) this.core.setFlashTiming(timing)
    this.core.release()
  }

  /** Until the program ends, or at the latest until this moment. */
  run(seconds = 2) {
    this.world.runUntil(fromSeconds(seconds))
    return this
  }

  get output() {
    return Buffer.concat(this.printed)
  }

  /** The part of all instructions so far that ran as compiled code. */
  get compiledShare() {
    return (this.core.jit?.statistics.compiledInstructions ?? 0) / this.core.instructions
  }

  /** The exit code, 'lockup', or 'running'. */
  get code() {
    const { halt } = this.world
    return halt?.reason === 'exit' ? halt.code : (halt?.reason ?? 'running')
  }
}
