import { GpioPort } from '../../peripherals/gpio/port'
import type { BlockClocks } from '../../peripherals/rcc/gates'
import type { Iwdg } from '../../peripherals/watchdogs/iwdg'
import type { System } from '../../wiring/system'
import { isDeep, isSleep, isStop, type PowerMode } from '../modes'
import type { Phase } from './draw'
import type { ClockedBlock, CodeMemory, OperatingPoint } from './operating-point'
import { BLOCK_CLOCKS } from './tables/clocks'
import type { RtcClock } from './tables/deep'

interface Metered {
  readonly clocks: BlockClocks
  readonly port: GpioPort | undefined
}

/** Reads the operating point from the chip's registers and clocks. */
export class ChipReader {
  private readonly metered: readonly Metered[]

  constructor(
    private readonly system: System,
    private readonly iwdg: Iwdg,
  ) {
    this.metered = [...system.rcc.gates.blocks.values()]
      .filter(({ name }) => name in BLOCK_CLOCKS || name === 'AES')
      .map((clocks) => {
        const block = system.blocks.get(clocks.name)
        return { clocks, port: block instanceof GpioPort ? block : undefined }
      })
  }

  read(phase: Phase, code: CodeMemory): OperatingPoint {
    const { power, rcc, flash, context } = this.system
    const { mode } = power
    const { gates } = rcc
    const asleep = isSleep(mode)
    const blocks: ClockedBlock[] = []
    for (const { clocks, port } of this.metered) {
      const { name, bus, kernel } = clocks
      if (bus.root === null && kernel.root === null) continue
      blocks.push({ name, busHertz: bus.hertz, kernelHertz: kernel.hertz, locked: port ? port.lockedShare : 0 })
    }
    return {
      mode,
      phase,
      volts: mode === 'vbat' ? context.supply.vbat : context.supply.vdd,
      celsius: context.supply.temperature,
      range: power.range,
      runMode: power.runMode,
      hclk: this.system.clock('HCLK').hertz,
      code,
      instructionCache: flash.acr.ICEN,
      dataCache: flash.acr.DCEN,
      prefetch: flash.acr.PRFTEN,
      flashOn: power.flashOn,
      flashClocked: gates.of('FLASH').bus.running,
      sram1Clocked: !asleep || gates.sramEnabledInSleep(1),
      sram2Clocked: !asleep || gates.sramEnabledInSleep(2),
      sram2Kept: power.sram2Kept,
      rtc: this.rtcClock,
      iwdg: this.iwdg.started && this.iwdg.countsIn(mode),
      debugBit: power.debugBit,
      wakeUpClock: rcc.wakeUpClock,
      msiHertz: rcc.tree.oscillators.msiHertz,
      blocks,
    }
  }

  /** The point that the chip would be at in `mode`, with no debug bit set and with its clocks as they are now. */
  imagine(mode: PowerMode, code: CodeMemory): OperatingPoint {
    const { rcc, pwr, flash } = this.system
    const { gates } = rcc
    const now = this.read('steady', code)
    const asleep = isSleep(mode)
    const lsiOff = mode === 'shutdown' || mode === 'vbat'
    return {
      ...now,
      mode,
      hclk: now.hclk || now.msiHertz,
      flashOn: !flash.acr.RUN_PD && !(asleep && flash.acr.SLEEP_PD),
      flashClocked: asleep ? gates.of('FLASH').enabledInSleep : gates.of('FLASH').enabled,
      sram1Clocked: gates.sramEnabledInSleep(1),
      sram2Clocked: gates.sramEnabledInSleep(2),
      sram2Kept: isStop(mode) || pwr.cr3.RRS,
      rtc: lsiOff && now.rtc === 'LSI' ? undefined : now.rtc,
      iwdg: this.iwdg.started && this.iwdg.countsIn(mode),
      debugBit: undefined,
      blocks: isDeep(mode) ? [] : now.blocks.filter(({ name }) => !asleep || gates.of(name).enabledInSleep),
    }
  }

  private get rtcClock(): RtcClock | undefined {
    const { rcc } = this.system
    if (!this.system.clock('RTCCLK').running) return undefined
    if (rcc.rtcSource === 'LSI') return 'LSI'
    // On the HSE, as on an outside 32 kHz clock, the RTC has no oscillator of its own.
    return rcc.rtcSource === 'LSE' && !rcc.bdcr.LSEBYP ? 'LSE crystal' : 'LSE bypass'
  }
}
