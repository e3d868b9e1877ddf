import type { Heap } from '../../kernel/heap'
import { PC } from '../layout'
import { word } from './registers'
import { block, br, brIf, callIndirect, get, I32, i32, instantiate, int, Label, loop, set, tee } from './wasm'

export const MOST_REGIONS = 600
/** What a region returns when it has simply gone on to an address that it lacks. */
export const LEFT = 0

const LINK_BITS = 12
const LINKS = 1 << LINK_BITS

/**
 * Goes from region to region without leaving WebAssembly, which costs a tenth of doing so through JavaScript.
 * It follows only the links that it has been told of.
 */
export class Chain {
  /** Starts in the region `current` and returns the number of an exit of the region that is then `current`. */
  readonly run: () => number
  /** By region, how often it may still be left before the chain returns to have it looked at. */
  readonly patience: Int32Array
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: MOST_REGIONS })
  /** Pairs of an address and its region, by a hash of the address; then `current`. */
  private readonly links: Int32Array

  constructor(heap: Heap) {
    const links = heap.allocate(8 * LINKS + 4)
    const patience = heap.allocate(4 * MOST_REGIONS)
    this.links = new Int32Array(heap.memory.buffer, links, 2 * LINKS + 1)
    this.patience = new Int32Array(heap.memory.buffer, patience, MOST_REGIONS)
    this.unlink()

    const [region, exit, slot, left] = [0, 1, 2, 3]
    const [out, again] = [new Label(), new Label()]
    const counter = i32.shl(get(region), int(2))
    const turn = [
      brIf(out, tee(exit, callIndirect(get(region)))),
      i32.store(counter, patience, tee(left, i32.sub(i32.load(counter, patience), int(1)))),
      set(slot, i32.and(i32.shl(word(PC), int(2)), int(8 * (LINKS - 1)))),
      brIf(out, i32.or(i32.leS(get(left), int(0)), i32.ne(i32.load(get(slot), links), word(PC)))),
      set(region, i32.load(get(slot), links + 4)),
      br(again),
    ]
    const current = links + 8 * LINKS
    const body = [
      set(region, i32.load(int(0), current)),
      block(out, loop(again, turn)),
      i32.store(int(0), current, get(region)),
      get(exit),
    ]
    this.run = instantiate(body, [[4, I32]], heap.memory, this.table)
  }

  get current(): number {
    return this.links[2 * LINKS]
  }

  set current(region: number) {
    this.links[2 * LINKS] = region
  }

  set(region: number, code: (() => number) | null): void {
    this.table.set(region, code)
  }

  link(address: number, region: number): void {
    const slot = address & (2 * (LINKS - 1))
    this.links[slot] = address
    this.links[slot + 1] = region
  }

  unlink(): void {
    // An address that belongs in the next slot, so that none can match.
    for (let slot = 0; slot < 2 * LINKS; slot += 2) this.links[slot] = slot + 2
  }
}
