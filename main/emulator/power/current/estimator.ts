import type { Share as ProfileShare } from '../../cpu/profile'
import type { Area } from '../../kernel/bus'
import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Load } from '../../kernel/loads'
import type { Pads } from '../../peripherals/gpio/pads'
import type { Iwdg } from '../../peripherals/watchdogs/iwdg'
import type { System } from '../../wiring/system'
import { Emitter } from '../emitter'
import { isDeep, isRun, isSleep, isUnpowered, type PowerMode } from '../modes'
import { ChipReader } from './chip-reader'
import { type Draw, drawOf, type Phase } from './draw'
import { DrawTable, type Part, partOf } from './draw-table'
import { Ledger, type Totals } from './ledger'
import { Memo } from './memo'
import { contributionAt } from './model'
import { type CodeMemory, nodeOf } from './operating-point'
import { PinMeter } from './pins'

const CHIP_SLOT = 'chip'
const MOST_POINTS = 2048
const MOST_LOAD_VALUES = 1024
const MEMORIES: Record<CodeMemory, number> = { flash: 0, SRAM1: 1, SRAM2: 2 }
/** The loads that end with SYSCLK. */
const FAST_OSCILLATORS = ['MSI', 'HSI16', 'HSE', 'PLL', 'PLLSAI1', 'PLLSAI2']

/** The supply current as a function of the chip's state, and the charge that it adds up to. */
export class Estimator extends Component {
  /** Several may come in one picosecond, while the chip settles. Only the last of those is real. */
  readonly changed = new Emitter<Draw>()

  private readonly table = new DrawTable()
  private readonly ledger = new Ledger(this.context, this.table)
  private readonly state = this.keep('state', {
    parts: this.table.parts,
    code: 'flash' as CodeMemory,
    /** The mode that a wake-up is ending. */
    wakingFrom: null as PowerMode | null,
  })
  private readonly reader: ChipReader
  private readonly hclk: Clock
  private readonly points = new Memo<Part>(MOST_POINTS)
  private readonly loadParts = new Memo<Part>(MOST_LOAD_VALUES)
  /** Until the next change of a clock or setting: the chip's part running from each memory, and in Sleep. */
  private recent: (Part | undefined)[] = []

  constructor(
    private readonly system: System,
    pads: Pads,
    iwdg: Iwdg,
  ) {
    super(system.context, 'current')
    const { context, power, core } = system
    this.reader = new ChipReader(system, pads, iwdg)
    this.hclk = system.clock('HCLK')

    const follow = (): void => this.followChip()
    power.changed.on(() => this.followClocks())
    system.pwr.changed.on(follow)
    system.flash.changed.on(follow)
    context.supply.onChange(follow)
    system.onReset(follow)
    for (const port of pads.ports) port.locked.on(follow)
    power.onMode((mode, before) => this.followMode(mode, before))
    power.waking.on((source, mode, picos) => this.followWakeUp(source, mode, picos))
    core.onCodeArea((area) => this.followCode(area))
    context.loads.onChange((load) => this.followLoad(load))
    context.world.store.onRestore(() => this.restore())

    const ports = {
      put: (part: Part) => this.put(part),
      addEdges: (coulombs: number) => this.ledger.addEdges(coulombs),
    }
    for (const pad of pads.bonded) new PinMeter(pad, ports)
    for (const load of context.loads.all) this.followLoad(load)
    this.ledger.countEntry(power.mode)
    follow()
  }

  get draw(): Draw {
    return this.table.draw
  }

  /** What the chip takes from VDD now. */
  get amps(): number {
    return this.table.draw.amps
  }

  /** All that the chip has taken from VDD, with the single pin edges that no {@link Draw} shows. */
  get coulombs(): number {
    return this.ledger.coulombs
  }

  get boardCoulombs(): number {
    return this.ledger.boardCoulombs
  }

  totals(): Totals {
    return this.ledger.totals()
  }

  /** The charge of Run and Low-power run by function, largest first. */
  functions(): ProfileShare[] {
    return this.withOverhead(this.system.core.profile.functions())
  }

  /** The same by interrupt handler. */
  handlers(): ProfileShare[] {
    return this.withOverhead(this.system.core.profile.handlers())
  }

  /** The present share with this name, such as `USART2`, `HSI16` or `PA0 pull-up`; 0 if there is none. */
  ampsOf(name: string): number {
    return this.draw.shares.find((share) => share.name === name)?.amps ?? 0
  }

  /** What the chip would draw in `mode` with no debug bit set, and with all that lives on there as it is now. */
  ampsIn(mode: PowerMode): number {
    const livesOn = ({ slot }: Part): boolean => {
      if (slot === CHIP_SLOT) return false
      if (isUnpowered(mode)) return slot === 'LSE' || (slot === 'LSI' && mode === 'standby')
      return !isDeep(mode) || !FAST_OSCILLATORS.includes(slot)
    }
    const chip = contributionAt(this.reader.imagine(mode, this.state.code))
    return drawOf([chip, ...this.table.parts.filter(livesOn)]).amps
  }

  private get phase(): Phase {
    const { power, resets } = this.system
    if (this.state.wakingFrom === power.mode) return 'waking'
    return resets.held && !isUnpowered(power.mode) ? 'reset' : 'steady'
  }

  private chipPart(): Part {
    const point = this.reader.read(this.phase, this.state.code)
    const node = nodeOf(this.points.root, point)
    return node.value ?? this.points.remember(node, partOf(CHIP_SLOT, contributionAt(point)))
  }

  private followChip(): void {
    this.forgetRecent()
    this.put(this.chipPart())
  }

  /** Most steps of setting up a PLL leave the running chip's own part as it is. */
  private followClocks(): void {
    const { mode, phase } = this.draw
    const running = isRun(mode) && mode === this.system.power.mode && phase === 'steady' && this.phase === 'steady'
    if (this.reader.takeClockChange() || !running) this.followChip()
    else this.forgetRecent()
  }

  private forgetRecent(): void {
    if (this.recent.length > 0) this.recent = []
  }

  /** For the changes that come thousands of times a second, and that leave every clock setting alone. */
  private followCore(): void {
    const { power } = this.system
    // Nothing announces a write to DBGMCU_CR, so Sleep with its bit has a place of its own.
    const index = !isSleep(power.mode) ? MEMORIES[this.state.code] : power.debugBit ? 3 : 4
    this.put((this.recent[index] ??= this.chipPart()))
  }

  private followMode(mode: PowerMode, before: PowerMode): void {
    this.state.wakingFrom = null
    this.ledger.countEntry(mode)
    const plainSleep = mode === 'sleep' ? before === 'run' : mode === 'run' && before === 'sleep'
    const lowPowerSleep = mode === 'lpSleep' ? before === 'lpRun' : mode === 'lpRun' && before === 'lpSleep'
    if (plainSleep || lowPowerSleep) this.followCore()
    // The RCC has already told of a change into or out of a deep mode.
    else if (!isDeep(mode) && !isDeep(before)) this.followChip()
  }

  private followWakeUp(source: string, mode: PowerMode, picos: number): void {
    this.ledger.countWakeUp(source)
    if (picos === 0) return
    this.state.wakingFrom = mode
    this.followChip()
  }

  private followCode(area: Area): void {
    const { sram1, sram2 } = this.system.memories
    this.state.code = area === sram1 ? 'SRAM1' : area === sram2 ? 'SRAM2' : 'flash'
    this.followCore()
  }

  private followLoad({ name, amps, source }: Load): void {
    const node = this.loadParts.root.at(name).at(amps)
    this.put(
      node.value ??
        this.loadParts.remember(
          node,
          partOf(name, amps ? { shares: [{ name, amps, source, kind: 'load' }] } : undefined),
        ),
    )
  }

  private put(part: Part): void {
    const { table } = this
    const before = table.draw
    table.put(part)
    const { draw } = table
    if (draw === before) return
    this.ledger.close(before)
    this.state.parts = table.parts
    if (draw.phase === 'steady' && isRun(draw.mode) && this.hclk.running) {
      this.system.core.profile.setCycleCharge(draw.amps / this.hclk.hertz)
    }
    this.changed.emit(draw)
  }

  private restore(): void {
    this.forgetRecent()
    this.table.restore(this.state.parts)
    this.changed.emit(this.draw)
  }

  private withOverhead(shares: ProfileShare[]): ProfileShare[] {
    const { waking, reset, edges } = this.totals().overhead
    const overhead = Object.entries({ '(waking up)': waking, '(held in reset)': reset, '(pin edges)': edges })
      .filter(([, coulombs]) => coulombs > 0)
      .map(([name, coulombs]) => ({ name, cycles: 0, coulombs }))
    return [...shares, ...overhead].sort((a, b) => b.coulombs - a.coulombs)
  }
}
