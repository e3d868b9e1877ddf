import { Component } from '../../kernel/component'
import { raiseOverrun } from './findings'
import { dataOf, decodeWord, hasParityError } from './frame'
import { type UsartRegisters, WAKE_ON } from './registers'
import { FRAMING, NOISE, WORD } from './sampler'
import type { Transmitter } from './transmitter'

/** A T=1 block is its information field, three bytes of prologue and one of checksum. */
const BLOCK_OVERHEAD = 4

const INITIAL = {
  /** IDLE is set once after the receiver starts, and then once after each run of characters. */
  idleArmed: true,
  refusals: 0,
  blockLength: 0,
}

/** Decides what a received word does to RDR and the flags: mute mode, matches, errors and overrun. */
export class Inbox extends Component {
  private readonly state = this.keep('state', { ...INITIAL })

  constructor(
    private readonly usart: UsartRegisters,
    private readonly transmitter: Transmitter,
  ) {
    super(usart.context, `${usart.name}.inbox`)
  }

  /** The transmitter is at work on a line that the receiver shares. */
  hearsItself(): boolean {
    const { input, output, mode } = this.usart
    return this.transmitter.shifting && (input === output || mode !== 'asynchronous')
  }

  restart(): void {
    Object.assign(this.state, INITIAL)
  }

  acceptIdle(): void {
    const { cr1, isr } = this.usart
    if (!isr.RWU) isr.IDLE ||= this.state.idleArmed
    else if (!cr1.WAKE) isr.RWU = false
    this.state.idleArmed = false
  }

  /** `sampled` is what the sampler made of a frame that was complete at `tick`. */
  accept(sampled: number, tick: number): void {
    const { cr1, cr2, cr3, isr, format, mode } = this.usart
    const character = decodeWord(format, sampled & WORD)
    const data = dataOf(format, character)
    const isAddress = data >>> (format.dataBits - 1) === 1
    const addressed = isAddress && this.addressMatches(data)
    if (cr1.UESM && cr3.WUS === WAKE_ON.address && addressed) isr.WUF = true
    if (cr1.MME && cr1.WAKE && isAddress) isr.RWU = !addressed
    if (isr.RWU) return
    const parityError = hasParityError(format, character)
    if (mode === 'smartcard' && this.refuses(parityError, tick)) return
    if ((data & 0xff) === cr2.ADD) isr.CMF = true
    if (isr.RXNE && !this.hearsItself()) raiseOverrun(this.usart)
    if (isr.RXNE && !cr3.OVRDIS) isr.ORE = true
    else this.store(character, parityError, sampled)
  }

  private store(character: number, parityError: boolean, sampled: number): void {
    const { cr1, cr3, isr, rdr } = this.usart
    rdr.RDR = character
    if (parityError) isr.PE = true
    if (sampled & NOISE) isr.NF = true
    if (sampled & FRAMING) isr.FE = true
    // Without DDRE, a faulty character is kept from the DMA by leaving RXNE low.
    if (cr3.DMAR && !cr3.DDRE && (parityError || sampled > WORD)) return
    isr.RXNE = true
    this.state.idleArmed = true
    if (cr1.UESM && cr3.WUS === WAKE_ON.character) isr.WUF = true
  }

  /** ADDM7 compares all bits below the mark: 6, 7 or 8 of them. */
  private addressMatches(data: number): boolean {
    const { cr2, format } = this.usart
    const bits = cr2.ADDM7 ? format.dataBits - 1 : 4
    return ((data ^ cr2.ADD) & ((1 << bits) - 1)) === 0
  }

  /** Smartcard mode: answers a parity error with a NACK, and counts the block. True if the character is to come again. */
  private refuses(parityError: boolean, tick: number): boolean {
    const { state } = this
    const { cr3, isr, rtor } = this.usart
    if (this.hearsItself()) {
      state.blockLength = 0
      return false
    }
    const again = parityError && cr3.NACK && state.refusals < cr3.SCARCNT
    if (again || (parityError && cr3.NACK && cr3.SCARCNT === 0)) this.transmitter.sendNack(tick)
    state.refusals = again ? state.refusals + 1 : 0
    if (!again && ++state.blockLength >= rtor.BLEN + BLOCK_OVERHEAD) {
      state.blockLength = 0
      isr.EOBF = true
    }
    return again
  }
}
