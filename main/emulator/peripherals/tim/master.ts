import { Component } from '../../kernel/component'
import { range } from '../numbered'
import { flagsOf, RESET, UPDATE } from './events'
import type { Tim } from './tim'
import { Trigger } from './trigger'

/** What a value of MMS or MMS2 puts out: a level, or a pulse at events or at edges of references. */
interface MasterMode {
  readonly enable: boolean
  /** Masks of channels. */
  readonly reference: number
  readonly rising: number
  readonly falling: number
  readonly events: number
}

const NOTHING: MasterMode = { enable: false, reference: 0, rising: 0, falling: 0, events: 0 }
const [OC4, OC5, OC6] = [1 << 3, 1 << 4, 1 << 5]
const MODES: readonly MasterMode[] = [
  { events: RESET },
  { enable: true },
  { events: UPDATE },
  { events: flagsOf(1) },
  ...range(6).map((channel) => ({ reference: 1 << channel })),
  { rising: OC4, falling: OC4 },
  { rising: OC6, falling: OC6 },
  { rising: OC4 | OC6 },
  { rising: OC4, falling: OC6 },
  { rising: OC5 | OC6 },
  { rising: OC5, falling: OC6 },
].map((mode) => ({ ...NOTHING, ...mode }))

const isWanted = ({ wanted }: Trigger): boolean => wanted

/** All that other blocks can hear of a timer: TRGO, TRGO2 and the outputs of its channels (RM0351 26.3.27). */
export class Master extends Component {
  /** TRGO and TRGO2, as far as the timer has them. */
  readonly triggers: readonly Trigger[]
  readonly channels: readonly Trigger[]
  private readonly state = this.keep('master', { references: 0 })
  /** Whether anyone listens to anything here. */
  private heard = false

  constructor(private readonly tim: Tim) {
    super(tim.context, tim.name)
    const { master, advanced, channels } = tim.features
    const trigger = (name: string, level: () => boolean): Trigger =>
      new Trigger(tim.context, `${tim.name}_${name}`, {
        level: () => {
          tim.sync()
          return level()
        },
        beforeDemand: () => this.catchUp(),
        afterDemand: () => {
          this.followDemand()
          tim.settle()
        },
      })
    const names = ['TRGO', 'TRGO2'].slice(0, Number(master) + Number(advanced))
    this.triggers = names.map((name, index) => trigger(name, () => this.levelOf(this.modeOf(index))))
    this.channels = range(channels).map((index) => trigger(`OC${index + 1}`, () => tim.outputs.levelOf(index)))
    tim.context.world.store.onRestore(() => this.followDemand())
  }

  /** The events that someone would hear. */
  get awaited(): number {
    if (!this.heard) return 0
    const { triggers } = this
    let events = 0
    for (let i = 0; i < triggers.length; i++) if (triggers[i].wanted) events |= this.modeOf(i).events
    return events
  }

  /** The channels whose edges someone would hear. */
  get watched(): number {
    if (!this.heard) return 0
    const { triggers, channels } = this
    let watched = 0
    for (let i = 0; i < triggers.length; i++) if (triggers[i].wanted) watched |= this.channelsOf(i)
    for (let i = 0; i < channels.length; i++) if (channels[i].wanted) watched |= 1 << i
    return watched
  }

  /** The channels that TRGO (0) or TRGO2 (1) is made from. */
  channelsOf(index: number): number {
    const { reference, rising, falling, events } = this.modeOf(index)
    return reference | rising | falling | Number(events === flagsOf(1))
  }

  publish(events: number): void {
    if (!this.heard) return
    const { triggers, channels, state, tim } = this
    const before = state.references
    const after = (state.references = tim.counter.outputs)
    for (let i = 0; i < triggers.length; i++) {
      if (!triggers[i].wanted) continue
      const mode = this.modeOf(i)
      triggers[i].tell(this.levelOf(mode))
      if (events & mode.events || after & ~before & mode.rising || before & ~after & mode.falling) triggers[i].pulse()
    }
    for (let i = 0; i < channels.length; i++) if (channels[i].wanted) channels[i].tell(tim.outputs.levelOf(i))
  }

  /** `publish` for an update that leaves every level as it was. */
  publishUpdate(): void {
    const { triggers } = this
    for (let i = 0; i < triggers.length; i++)
      if (triggers[i].wanted && this.modeOf(i).events & UPDATE) triggers[i].pulse()
  }

  /** Edges that nobody watched are not for a listener who comes now. */
  catchUp(): void {
    const { tim, state, watched } = this
    tim.sync()
    state.references = (state.references & watched) | (tim.counter.outputs & ~watched)
  }

  private followDemand(): void {
    this.heard = this.triggers.some(isWanted) || this.channels.some(isWanted)
  }

  private modeOf(index: number): MasterMode {
    return MODES[index === 0 ? this.tim.cr2.MMS : this.tim.cr2.MMS2]
  }

  private levelOf({ enable, reference }: MasterMode): boolean {
    return enable ? this.tim.slave.counterEnabled : (this.tim.counter.outputs & reference) !== 0
  }
}
