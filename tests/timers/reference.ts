/** A timer that does one tick at a time, as the manual tells it. It shares nothing with the model. */
export class ReferenceTimer {
  CR1 = { CEN: 0, UDIS: 0, URS: 0, OPM: 0, DIR: 0, CMS: 0, ARPE: 0 }
  CNT = 0
  PSC = 0
  RCR = 0
  SR = 0
  updates = 0
  prescaler = { limit: 0, count: 0 }
  repetitions = 0

  constructor(max, channels) {
    this.max = this.ARR = this.top = max
    this.channels = Array.from({ length: channels }, () => ({
      ...{ CCR: 0, active: 0, preload: 0, mode: 0 },
      ...{ reference: false, output: false, age: Infinity },
    }))
  }

  tick() {
    for (const channel of this.channels) channel.age++
    if (!this.CR1.CEN || this.top === 0) return
    if (this.prescaler.count++ < this.prescaler.limit) return
    this.prescaler.count = 0
    this.count()
  }

  count() {
    const { CR1 } = this
    const overflow = !CR1.DIR && this.CNT === (CR1.CMS ? this.top - 1 : this.top)
    const underflow = CR1.DIR && this.CNT === (CR1.CMS ? 1 : 0)
    if (overflow || (underflow && !CR1.CMS)) {
      this.channels.forEach(({ active }, index) => active > this.top && this.flag(index))
    }
    if (overflow || underflow) {
      if (this.repetitions > 0) this.repetitions--
      else if (CR1.UDIS) this.repetitions = this.RCR
      else {
        this.update(true)
        if (CR1.OPM) CR1.CEN = 0
      }
      if (CR1.CMS) CR1.DIR = Number(overflow && this.top > 0)
      this.CNT = CR1.DIR ? this.top : 0
    } else if (CR1.DIR) this.CNT--
    else this.CNT = this.CNT === this.max ? 0 : this.CNT + 1

    this.channels.forEach((channel, index) => {
      if (channel.active !== this.CNT) return
      if (overflow || underflow || [0, CR1.DIR ? 1 : 2, 3].includes(CR1.CMS)) this.flag(index)
      if (channel.mode === 1) channel.reference = true
      if (channel.mode === 2) channel.reference = false
      if (channel.mode === 3) channel.reference = !channel.reference
    })
    this.compare()
  }

  flag(index) {
    this.SR |= index < 4 ? 2 << index : 1 << (12 + index)
  }

  update(flagged) {
    this.updates++
    this.top = this.ARR
    this.prescaler.limit = this.PSC
    this.repetitions = this.RCR
    for (const channel of this.channels) channel.active = channel.CCR
    if (flagged) this.SR |= 1
  }

  generateUpdate() {
    const { CR1 } = this
    if (!CR1.UDIS) this.update(!CR1.URS)
    this.prescaler.count = 0
    this.CNT = CR1.DIR && !CR1.CMS ? this.top : 0
  }

  /** After any write. */
  written() {
    const { CR1 } = this
    if (!CR1.ARPE) this.top = this.ARR
    for (const channel of this.channels) if (!channel.preload) channel.active = channel.CCR
    if (CR1.CMS && this.CNT === 0) CR1.DIR = 0
    else if (CR1.CMS && this.CNT === this.top) CR1.DIR = 1
    this.compare()
  }

  compare() {
    const { CNT, CR1, channels } = this
    for (const channel of channels) {
      const below = CR1.DIR ? CNT <= channel.active : CNT < channel.active
      if (channel.mode === 4 || channel.mode === 5) channel.reference = channel.mode === 5
      if (channel.mode >= 6) channel.reference = channel.mode % 2 === 0 ? below : !below
    }
    channels.forEach((channel, index) => {
      const { mode, reference } = channel
      const partner = channels[index ^ 1].reference
      let output = reference
      if (mode === 12) output = reference || partner
      if (mode === 13) output = reference && partner
      if (mode >= 14 && CR1.DIR) output = partner
      if (output !== channel.output) channel.age = 0
      channel.output = output
    })
  }
}
