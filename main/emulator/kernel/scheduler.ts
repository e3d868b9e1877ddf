import type { Store } from './store'
import { type Instant, instant, SECOND } from './time'

/** Time is counted from a new epoch this often, which keeps picoseconds exact in a double. */
export const EPOCH_SECONDS = 1000

/** Virtual time and the events waiting in it. */
export class Scheduler {
  /** Picoseconds since `epoch`. Never store it: keep clock ticks or an {@link Instant}. */
  now = 0
  /** Whole seconds. */
  epoch = 0
  /** When the next event is due, on the scale of `now`. */
  nextDue = Infinity

  private readonly timers: Timer[] = []
  /** Latest first, so that the next event pops off the end. */
  private queue: Timer[] = []
  private readonly epochListeners: ((shift: number) => void)[] = []

  constructor(readonly store: Store) {
    store.keep('time', this, ['now', 'epoch'])
    store.onRestore(() => this.rebuildQueue())
  }

  get instant(): Instant {
    return instant(this.epoch, this.now)
  }

  get seconds(): number {
    return this.epoch + this.now / SECOND
  }

  /** A moment on the scale of `now`. */
  offsetOf(moment: Instant): number {
    return (moment.seconds - this.epoch) * SECOND + moment.picos
  }

  /** Moves to `time`, running each event up to and including that moment. */
  advanceTo(time: number): void {
    while (this.nextDue <= time) this.fireNext()
    if (time > this.now) this.now = time
  }

  fireNext(): void {
    const timer = this.queue.pop()
    if (!timer) return
    if (timer.due > this.now) this.now = timer.due
    timer.due = Infinity
    this.findNext()
    timer.fire()
  }

  /** `shift` is the picoseconds by which every time on the scale of `now` has just dropped. */
  onEpoch(listener: (shift: number) => void): void {
    this.epochListeners.push(listener)
  }

  startNextEpoch(): void {
    const shift = EPOCH_SECONDS * SECOND
    this.now -= shift
    this.epoch += EPOCH_SECONDS
    for (const timer of this.queue) timer.followEpoch(shift)
    this.rebuildQueue()
    for (const listener of this.epochListeners) listener(shift)
  }

  /** For {@link Timer}. Returns the rank that orders events which fall on the same picosecond. */
  enrol(timer: Timer): number {
    return this.timers.push(timer)
  }

  /** For {@link Timer}. */
  move(timer: Timer, due: number): void {
    if (due === timer.due) return
    const queue = this.queue
    if (timer.due !== Infinity) {
      for (let i = queue.lastIndexOf(timer) + 1; i < queue.length; i++) queue[i - 1] = queue[i]
      queue.pop()
    }
    timer.due = due
    if (due !== Infinity) {
      let i = queue.push(timer) - 1
      for (; i > 0 && order(queue[i - 1], timer) < 0; i--) queue[i] = queue[i - 1]
      queue[i] = timer
    }
    this.findNext()
  }

  private findNext(): void {
    this.nextDue = this.queue.length > 0 ? this.queue[this.queue.length - 1].due : Infinity
  }

  private rebuildQueue(): void {
    this.queue = this.timers.filter((timer) => timer.due !== Infinity).sort((a, b) => order(b, a))
    this.findNext()
  }
}

function order(a: Timer, b: Timer): number {
  return a.due - b.due || a.rank - b.rank
}

/** A named, reusable event. Setting it again replaces the earlier time. */
export class Timer {
  due = Infinity
  readonly rank: number
  /** Kept for `at`, whose moment may be too far off to be exact on today's scale. */
  private moment: Instant | null = null

  constructor(
    protected readonly scheduler: Scheduler,
    name: string,
    private readonly action: () => void,
  ) {
    this.rank = scheduler.enrol(this)
    scheduler.store.keep(`timer:${name}`, this, ['due', 'moment'])
  }

  get pending(): boolean {
    return this.due !== Infinity
  }

  after(picos: number): void {
    this.moment = null
    this.scheduler.move(this, this.scheduler.now + Math.round(picos))
  }

  at(moment: Instant): void {
    this.moment = moment
    this.scheduler.move(this, Math.max(this.scheduler.now, this.scheduler.offsetOf(moment)))
  }

  cancel(): void {
    this.moment = null
    this.scheduler.move(this, Infinity)
  }

  /** For the scheduler. */
  fire(): void {
    this.action()
  }

  /** For the scheduler. */
  followEpoch(shift: number): void {
    this.due = this.moment ? this.scheduler.offsetOf(this.moment) : this.due - shift
  }
}
