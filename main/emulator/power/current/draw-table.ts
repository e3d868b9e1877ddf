import { type Contribution, type Draw, drawOf } from './draw'

/** A contribution in its place. It replaces whatever was in that slot; `key` is empty if it adds nothing. */
export interface Part extends Contribution {
  readonly slot: string
  readonly key: string
}

export function partOf(slot: string, contribution?: Contribution): Part {
  return { ...contribution, slot, key: contribution ? JSON.stringify(contribution) : '' }
}

interface State {
  /** In the order of their slots, so that a sum does not depend on what came first. */
  readonly parts: readonly Part[]
  readonly draw: Draw
  readonly next: Map<Part, State>
}

/** An analog output can make new states without end, and memory must stay bounded. */
const MOST_TRANSITIONS = 8192

/** The states that the chip has been in and the ways between them, so that a change seen before is one look-up. */
export class DrawTable {
  private readonly states = new Map<string, State>()
  private transitions = 0
  private state = this.intern([])

  get draw(): Draw {
    return this.state.draw
  }

  get parts(): readonly Part[] {
    return this.state.parts
  }

  put(part: Part): void {
    this.state = this.state.next.get(part) ?? this.learn(part)
  }

  restore(parts: readonly Part[]): void {
    this.state = this.intern(parts)
  }

  private learn(part: Part): State {
    const { parts, next } = this.state
    const unchanged = (parts.find(({ slot }) => slot === part.slot)?.key ?? '') === part.key
    if (++this.transitions > MOST_TRANSITIONS) {
      this.transitions = 0
      this.states.clear()
      next.clear()
    }
    const others = parts.filter(({ slot }) => slot !== part.slot)
    const after = part.key ? [...others, part].sort((a, b) => (a.slot < b.slot ? -1 : 1)) : others
    const state = unchanged ? this.state : this.intern(after)
    next.set(part, state)
    return state
  }

  private intern(parts: readonly Part[]): State {
    const key = parts.map((part) => part.key).join()
    const state = this.states.get(key) ?? { parts, draw: drawOf(parts), next: new Map() }
    this.states.set(key, state)
    return state
  }
}
