import type { Clock } from '../../kernel/clock'
import type { Pads } from '../../peripherals/gpio/pads'
import type { GpioPort } from '../../peripherals/gpio/port'
import type { BlockClocks } from '../../peripherals/rcc/gates'
import type { Iwdg } from '../../peripherals/watchdogs/iwdg'
import type { System } from '../../wiring/system'
import { isDeep, isSleep, isStop, type PowerMode } from '../modes'
import type { Phase } from './draw'
import type { ClockedBlock, CodeMemory, OperatingPoint } from './operating-point'
import type { RtcClock } from './tables/deep'

/** Reads the operating point from the chip's registers and clocks. */
export class ChipReader {
  private readonly ports: ReadonlyMap<string, GpioPort>
  private readonly hclk: Clock
  private readonly rtcclk: Clock
  private readonly flashGate: BlockClocks
  /** For `takeClockChange`. It only spares work, so it is not state. */
  private readonly seen = { clockChange: true, iwdg: false }

  constructor(
    private readonly system: System,
    pads: Pads,
    private readonly iwdg: Iwdg,
  ) {
    this.ports = new Map(pads.ports.map((port) => [port.name, port]))
    this.hclk = system.clock('HCLK')
    this.rtcclk = system.clock('RTCCLK')
    this.flashGate = system.rcc.gates.of('FLASH')
    const note = (): void => void (this.seen.clockChange = true)
    const gated = [...system.rcc.gates.blocks.values()].flatMap(({ bus, kernel }) => [bus, kernel])
    for (const clock of new Set([this.hclk, this.rtcclk, ...gated])) clock.onChange(note)
    system.context.world.store.onRestore(note)
  }

  /** Whether a clock that a point holds has changed, or the IWDG has started, since the last call. */
  takeClockChange(): boolean {
    const { seen, iwdg } = this
    const changed = seen.clockChange || seen.iwdg !== iwdg.started
    seen.clockChange = false
    seen.iwdg = iwdg.started
    return changed
  }

  read(phase: Phase, code: CodeMemory): OperatingPoint {
    const { power, rcc, flash, context } = this.system
    const { mode } = power
    const { gates } = rcc
    const asleep = isSleep(mode)
    const blocks: ClockedBlock[] = []
    for (const { name, bank, bus, kernel } of gates.enabled) {
      if (!bank || (!bus.running && !kernel.running)) continue
      blocks.push({
        name,
        busHertz: bus.hertz,
        kernelHertz: kernel.hertz,
        locked: this.ports.get(name)?.lockedShare ?? 0,
      })
    }
    return {
      mode,
      phase,
      volts: mode === 'vbat' ? context.supply.vbat : context.supply.vdd,
      celsius: context.supply.temperature,
      range: power.range,
      runMode: power.runMode,
      hclk: this.hclk.hertz,
      code,
      instructionCache: flash.acr.ICEN,
      dataCache: flash.acr.DCEN,
      prefetch: flash.acr.PRFTEN,
      flashOn: power.flashOn,
      flashClocked: this.flashGate.bus.running,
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
      flashClocked: asleep ? this.flashGate.enabledInSleep : this.flashGate.enabled,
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
    if (!this.rtcclk.running) return undefined
    if (rcc.rtcSource === 'LSI') return 'LSI'
    // On the HSE, as on an outside 32 kHz clock, the RTC has no oscillator of its own.
    return rcc.rtcSource === 'LSE' && !rcc.bdcr.LSEBYP ? 'LSE crystal' : 'LSE bypass'
  }
}
