import type { TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import { SECOND } from '../../kernel/time'
import { raiseStoppedClock } from './findings'
import { edgesOfWord, encodeWord, frameBits, wordBits } from './frame'
import type { UsartPorts } from './port'
import type { UsartRegisters } from './registers'
import { TickOutput } from './tick-output'

/** Each phase but `off` and `idle` ends with the timer. */
type Phase =
  | 'off'
  | 'idle'
  /** The idle frame after TE, or the step into the kernel clock's domain. */
  | 'pause'
  /** DEAT and DEDT. */
  | 'lead'
  | 'tail'
  /** A character up to the end of its stop bits; also the stop bits of a break, and a smartcard's guard time. */
  | 'frame'
  | 'break'
  /** A character for a smartcard, up to the moment when a NACK would show. */
  | 'offer'
  | 'repeat'

const LIN_BREAK_BITS = 13
const BREAK_STOP_BITS = 2
/** Bit times after the parity bit at which a NACK is sampled, and at which the character is sent again. */
const NACK_SAMPLE = 1
const NACK_REPEAT = 2.5

const INITIAL = {
  phase: 'off' as Phase,
  /** The phase ends `fraction` of a cycle after this tick; only the LPUART and half bits leave a fraction. */
  tick: 0,
  fraction: 0,
  word: 0,
  repeats: 0,
  preambleDue: false,
  driverEnabled: false,
}

/** The shift register and all that paces it (RM0351 36.5.2): one event for each character. */
export class Transmitter extends Component {
  private readonly state = this.keep('state', { ...INITIAL })
  private readonly step: TickTimer
  private readonly data: TickOutput
  private readonly ck: TickOutput

  /** `onCharacter` hears the tick on which each character starts. */
  constructor(
    private readonly usart: UsartRegisters,
    private readonly ports: UsartPorts,
    private readonly onCharacter: (tick: number) => void,
  ) {
    super(usart.context, `${usart.name}.transmitter`)
    this.step = this.tickTimer('step', ports.clock, () => this.endPhase())
    this.data = new TickOutput(this.context, `${this.name}.data`, ports.clock, () => usart.output)
    this.ck = new TickOutput(this.context, `${this.name}.ck`, ports.clock, () => ports.signals.ck)
    ports.clock.onChange(() => {
      if (!ports.clock.running && this.shifting) raiseStoppedClock(usart, 'send')
    })
  }

  /** A character or a break is on the line. */
  get shifting(): boolean {
    const { phase } = this.state
    return phase === 'frame' || phase === 'break' || phase === 'offer'
  }

  /** At least the picoseconds that the present phase and the character in TDR still need. */
  get backlog(): number {
    const { clock } = this.ports
    if (!this.step.pending || !clock.running || (this.usart.isr.TXE && !this.shifting)) return 0
    const waiting = this.usart.isr.TXE ? 0 : frameBits(this.usart.format) * this.usart.bitTicks + this.leadTicks
    return Math.ceil(((this.step.tick - clock.ticks + waiting) / clock.hertz) * SECOND)
  }

  /** Follows UE: every output takes its resting level, or is let go. */
  restart(): void {
    const { cr1, cr2, cr3, gtpr, mode } = this.usart
    Object.assign(this.state, INITIAL)
    this.step.cancel()
    this.data.release()
    if (cr1.UE && cr3.DEM) this.enableDriver(false)
    else this.ports.signals.de.release()
    const half = gtpr.PSC & 0x1f
    if (!cr2.CLKEN || !cr1.UE) this.ck.release()
    else if (mode === 'smartcard' && half > 0) this.ck.play(this.ports.clock.ticks, false, [half, 2 * half], 2 * half)
    else this.ck.set(cr2.CPOL)
  }

  /** If TE has been clear, even for a moment, an idle frame goes ahead of the next character. */
  followEnable(): void {
    const { TE } = this.usart.cr1
    if (!TE) this.state.preambleDue = true
    if (!TE || this.state.phase === 'off') this.wake()
  }

  /** Looks for work, after TE, TDR, SBKRQ or CTS has changed. */
  wake(): void {
    const { state, usart } = this
    if (state.phase === 'off' ? !usart.cr1.TE : state.phase !== 'idle') return
    if (state.phase === 'off') {
      state.preambleDue = true
      this.rest()
    }
    state.tick = this.ports.clock.ticks
    state.fraction = 0
    this.enter('pause', 1)
  }

  /** Pulls the line low for one bit from `tick` on: a smartcard's character is refused. */
  sendNack(tick: number): void {
    this.data.play(tick, this.usart.cr2.TXINV, [this.usart.bitTicks])
  }

  private endPhase(): void {
    const { state, usart } = this
    switch (state.phase) {
      case 'break':
        usart.isr.SBKF = false
        this.enter('frame', BREAK_STOP_BITS * usart.bitTicks)
        break
      case 'offer':
        this.checkNack()
        break
      case 'repeat':
        this.sendWord()
        break
      case 'tail':
        this.enableDriver(false)
        this.next()
        break
      case 'frame':
        if (usart.isr.TXE && !usart.isr.SBKF) usart.isr.TC = true
        this.next()
        break
      default:
        this.next()
    }
    usart.update()
  }

  private next(): void {
    const { state, usart } = this
    const { cr1, cr3, isr } = usart
    const clear = !cr3.CTSE || !this.ports.signals.cts.level
    const ready = cr1.TE && !state.preambleDue && usart.dividerValid && (isr.SBKF || (!isr.TXE && clear))
    if (ready && cr3.DEM && !state.driverEnabled) {
      this.enableDriver(true)
      this.enter('lead', this.leadTicks)
    } else if (ready) {
      if (isr.SBKF) this.sendBreak()
      else this.sendCharacter()
    } else if (state.driverEnabled) {
      this.enter('tail', this.driverTicks(cr1.DEDT))
    } else if (!cr1.TE) {
      state.phase = 'off'
      isr.TEACK = false
      isr.TC = true
      this.data.release()
    } else if (state.preambleDue) {
      state.preambleDue = false
      isr.TEACK = true
      this.enter('pause', frameBits(usart.format) * usart.bitTicks)
    } else {
      state.phase = 'idle'
      if (cr3.HDSEL) this.rest()
    }
  }

  /** In half duplex the line is left to its pull-up between characters (RM0351 36.5.12). */
  private rest(): void {
    const { cr2, cr3 } = this.usart
    if (cr3.HDSEL) this.data.release()
    else this.data.set(cr3.IREN ? cr2.TXINV : !cr2.TXINV)
  }

  private sendCharacter(): void {
    const { state, usart } = this
    state.word = encodeWord(usart.format, usart.tdr.TDR)
    state.repeats = 0
    usart.isr.TXE = true
    this.sendWord()
  }

  private sendWord(): void {
    const { format, bitTicks, mode } = this.usart
    const bits = wordBits(format)
    const start = this.state.tick
    this.shiftOut(this.state.word, bits)
    if (mode === 'synchronous') this.sendClock()
    if (mode === 'smartcard') this.enter('offer', (1 + bits + NACK_SAMPLE) * bitTicks)
    else this.enter('frame', frameBits(format) * bitTicks)
    this.onCharacter(start)
  }

  private sendBreak(): void {
    const { cr2, format, bitTicks } = this.usart
    const low = cr2.LINEN ? LIN_BREAK_BITS : wordBits(format) + 2
    this.shiftOut(0, low - 1)
    this.enter('break', low * bitTicks)
  }

  /** A start bit, `bits` of `word`, and back to rest. */
  private shiftOut(word: number, bits: number): void {
    const { cr2, cr3, bitTicks } = this.usart
    const { tick, fraction } = this.state
    if (cr3.IREN) return this.data.play(tick, cr2.TXINV, this.irdaPulses(word, bits))
    const edges = edgesOfWord(word, bits)
    for (let i = 0; i < edges.length; i++) edges[i] = Math.floor(fraction + edges[i] * bitTicks)
    this.data.play(tick, cr2.TXINV, edges)
  }

  /** A pulse in the middle of each 0: 3/16 of a bit, or three periods of the low-power clock (RM0351 36.5.14). */
  private irdaPulses(word: number, bits: number): number[] {
    const { cr3, gtpr, bitTicks } = this.usart
    if (gtpr.PSC === 0) return []
    const width = Math.min(cr3.IRLP ? 3 * gtpr.PSC : Math.round((3 * bitTicks) / 16), bitTicks - 2)
    const edges: number[] = []
    for (let bit = 0; bit <= bits; bit++) {
      const rise = bit * bitTicks + ((bitTicks - width) >> 1)
      if ((((word << 1) >>> bit) & 1) === 0) edges.push(rise, rise + width)
    }
    return edges
  }

  /** A pulse for each bit of the word, whose capturing edge is in the middle of the bit (RM0351 36.5.11). */
  private sendClock(): void {
    const { cr2, format, bitTicks } = this.usart
    const pulses = wordBits(format) - (cr2.LBCL ? 0 : 1)
    const edges: number[] = []
    for (let half = 0; half < 2 * pulses; half++) edges.push(((half + (cr2.CPHA ? 2 : 3)) * bitTicks) >> 1)
    this.ck.play(this.state.tick, cr2.CPOL, edges)
  }

  /** RM0351 36.5.13: a refused character is repeated SCARCNT times, and then is a framing error. */
  private checkNack(): void {
    const { state, usart } = this
    const { cr2, cr3, gtpr, format, bitTicks } = usart
    const refused = cr3.NACK && usart.input.level === cr2.RXINV
    if (refused && state.repeats < cr3.SCARCNT) {
      state.repeats++
      return this.enter('repeat', (NACK_REPEAT - NACK_SAMPLE) * bitTicks)
    }
    if (refused) usart.isr.FE = true
    this.enter('frame', (Math.max(format.stopBits - NACK_SAMPLE, 0) + gtpr.GT) * bitTicks)
  }

  private get leadTicks(): number {
    return this.usart.cr3.DEM ? this.driverTicks(this.usart.cr1.DEAT) : 0
  }

  /** DEAT and DEDT count sample times; on the LPUART, steps of BRR[20:11] cycles. */
  private driverTicks(count: number): number {
    const { brr, bitTicks, oversampling } = this.usart
    if (this.ports.features.lowPower) return 1 + count * Math.max(brr.BRR >>> 11, 1)
    return Math.round((count * bitTicks) / oversampling)
  }

  private enableDriver(on: boolean): void {
    this.state.driverEnabled = on
    this.ports.signals.de.set(on !== this.usart.cr3.DEP)
  }

  private enter(phase: Phase, ticks: number): void {
    const { state } = this
    const whole = Math.floor(state.fraction + ticks)
    state.phase = phase
    state.fraction += ticks - whole
    state.tick += whole
    this.step.atTick(state.tick)
  }
}
